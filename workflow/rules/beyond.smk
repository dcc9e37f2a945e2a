"""Checks that the paper does not make."""

BEYOND = config["beyond"]
FORECASTS = {
    "vix_forecasts": fit_files(VIX_EARLY),
    "option_forecasts": fit_files(EARLY, priced=True),
    "later_days": fit_files(VIX_FULL),
}


rule forecast_tests:
    input:
        unpack(lambda wildcards: FORECASTS[wildcards.tests]),
    output:
        result("frames/{tests}.csv"),
        result("facts/{tests}.json"),
    log:
        result("logs/{tests}.log"),
    wildcard_constraints:
        tests="|".join(FORECASTS),
    params:
        code=code("forecast_tests.py"),
        sample=lambda wildcards: sample("start", "end", *["split"] * (wildcards.tests != "later_days")),
        returns=config["estimation"]["returns"],
        settings={key: BEYOND[key] for key in ("lags", "fewest_days")},
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/forecast_tests.py"


rule term_structure:
    input:
        **fit_files(VIX_FULL),
        terms=rules.vix_terms.output.frame,
    output:
        result("frames/term_structure.csv"),
        result("facts/term_structure.json"),
    log:
        result("logs/term_structure.log"),
    params:
        code=code("term_structure.py"),
        sample=sample("start", "end"),
        settings={key: BEYOND[key] for key in ("horizons", "fewest_days")},
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/term_structure.py"

"""What the fits show: the numbers of Figures 1, 5 to 7, S.1 and S.2, and of Tables 6 and S.5."""

DYNAMIC = ["dhng_vix_full", "dhng_opt_full"]
DIAGNOSTICS = {
    "5": fit_files(DYNAMIC) | {"model_free": result("frames/figure_s1.parquet")},
    "6": fit_files(FULL, priced=True),
    "7": fit_files(FULL, priced=True),
    "s2": fit_files(DYNAMIC),
    "overview": fit_files(VIX_FULL) if "vix" in PROFILE.series else fit_files(FULL, priced=True),
}
DIAGNOSTIC_SETTINGS = {
    "7": {"lags": config["figures"]["autocorrelation_lags"]},
    "s2": {"horizon": config["estimation"]["vix_horizon"]},
}


rule density_ratios:
    input:
        **fit_files(["chng_opt_full", "chng_vix_full"]),
        chains=result("data/chains.parquet"),
    output:
        result("frames/figure_1.parquet"),
        result("facts/figure_1.json"),
    log:
        result("logs/density_ratios.log"),
    params:
        code=code("density_ratios.py"),
        sample=sample("start", "end"),
        returns=config["estimation"]["returns"],
        settings=config["figures"]["density_ratios"],
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/density_ratios.py"


rule realized_ratio:
    input:
        **fit_files([]),
    output:
        result("frames/figure_s1.parquet"),
        result("facts/figure_s1.json"),
    log:
        result("logs/realized_ratio.log"),
    params:
        code=code("realized_ratio.py"),
        sample=sample("start", "end"),
        settings=config["figures"]["realized"],
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/realized_ratio.py"


rule diagnostics:
    input:
        unpack(lambda wildcards: DIAGNOSTICS[wildcards.figure]),
    output:
        result("frames/figure_{figure}.parquet"),
        result("facts/figure_{figure}.json"),
    log:
        result("logs/diagnostics_{figure}.log"),
    wildcard_constraints:
        figure="|".join(DIAGNOSTICS),
    params:
        code=code("diagnostics.py"),
        sample=sample("start", "end"),
        settings=lambda wildcards: DIAGNOSTIC_SETTINGS.get(wildcards.figure, {}),
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/diagnostics.py"


rule regression_cells:
    input:
        **fit_files(["dhng_vix_full"] if INPUTS.options_are_simulated and not INPUTS.surface else DYNAMIC),
        predictors=rules.predictors.output.frame,
        reasons=rules.predictors.output.missing,
        realized=result("frames/figure_s1.parquet"),
    output:
        short=result("cells/table_6.csv"),
        full=result("cells/table_s5.csv"),
        facts=result("facts/regressions.json"),
    log:
        result("logs/regression_cells.log"),
    params:
        code=code("regression_cells.py"),
        sample=sample("start", "end"),
        settings=config["regressions"],
        predictors=literal(config["predictors"]),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/regression_cells.py"

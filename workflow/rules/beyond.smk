"""Checks that the paper does not make."""

BEYOND = config["beyond"]
FORECASTS = ["vix_forecasts", "later_days", "rivals_vix", "term_structure", "forecast_intervals"]
# How a fit is set against its rivals.
CONTESTS = {"sample": config["sample"], "returns": config["estimation"]["returns"]}
CONTESTS |= {key: BEYOND[key] for key in ("lags", "fewest_days")}


rule forecasts:
    """The fits on days and at horizons that they did not see."""
    input:
        **fit_files(VIX_EARLY + VIX_FULL),
        terms=result("data/vix_terms.parquet"),
    output:
        **{name: [result(f"frames/{name}.csv"), result(f"facts/{name}.json")] for name in FORECASTS},
    log:
        result("logs/forecasts.log"),
    params:
        code=code("forecasts.py"),
        contests=CONTESTS,
        autocorrelation_lags=config["figures"]["autocorrelation_lags"],
        seed=config["simulation"]["seed"],
        horizons=BEYOND["horizons"],
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/forecasts.py"


for name in FORECASTS:

    rule:
        name:
            name
        input:
            rules.forecasts.output[name],

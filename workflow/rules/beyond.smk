"""Checks that the paper does not make."""

BEYOND = config["beyond"]
FORECASTS = ["vix_forecasts", "option_forecasts", "later_days", "term_structure", "forecast_intervals"]


rule forecasts:
    """The fits on days and at horizons that they did not see."""
    input:
        **fit_files(EARLY + VIX_FULL, priced=True),
        terms=result("data/vix_terms.parquet"),
    output:
        **{name: [result(f"frames/{name}.csv"), result(f"facts/{name}.json")] for name in FORECASTS},
    log:
        result("logs/forecasts.log"),
    params:
        code=code("forecasts.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
        seed=config["simulation"]["seed"],
        **{key: BEYOND[key] for key in ("lags", "horizons", "fewest_days")},
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/forecasts.py"

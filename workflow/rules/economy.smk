"""Section 5: the series of eta, and the regressions of Tables 6 and S.5."""

REGRESSIONS = config["regressions"]
# The fits that the regressions' eta may come from. Without enough real options, it comes from the VIX.
if REGRESSIONS["eta"] == "vix" or INPUTS.options_are_simulated:
    REGRESSED_FITS = ["dhng_vix_full"]
else:
    REGRESSED_FITS = ["dhng_opt_full", "dhng_vix_full"]


rule eta_series:
    """Write eta from each fit in which it moves. CHNG's is one number, which Table 3 has."""
    input:
        needs(["eta_daily", "eta_monthly"], ("dhng_vix_full", "dhng_opt_full")),
        **fit_files([name for name in FITS if not name.startswith("chng")]),
    output:
        daily=report(result("eta_daily.csv"), category="Data"),
        monthly=report(result("eta_monthly.csv"), category="Data"),
    log:
        result("logs/eta_series.log"),
    params:
        code=code("economy/eta_series.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
    script:
        "../scripts/economy/eta_series.py"


rule regressions:
    input:
        needs(
            ["table_6", "table_s5", "regressions", "regression_data"],
            "real_market",
            "predictors",
            "regression_months",
            tuple(REGRESSED_FITS),
        ),
        **fit_files(REGRESSED_FITS),
        predictors=result("data/predictors.parquet"),
        reasons=result("data/predictors.json"),
        realized=available([result("frames/figure_s1.parquet")]),
    output:
        table_6=result("cells/table_6.csv"),
        table_s5=result("cells/table_s5.csv"),
        facts=result("facts/regressions.json"),
        data=report(result("regression_data.csv"), category="Data"),
    log:
        result("logs/regressions.log"),
    params:
        code=code("economy/regressions.py"),
        sample=sample("start", "end"),
        settings=literal(REGRESSIONS),
        predictors=literal(config["predictors"]),
    script:
        "../scripts/economy/regressions.py"


ECONOMY_FILES = [*rules.eta_series.output, *rules.regressions.output]

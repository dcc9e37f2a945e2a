"""The nine fits, their series, and the numbers of Tables 2 to 5 and S.1 to S.4."""

MODELS = ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
FULL = [f"{model}_full" for model in MODELS]
EARLY = [f"{model}_early" for model in MODELS]
VIX_FULL, VIX_EARLY = ([name for name in names if "_vix_" in name] for names in (FULL, EARLY))
ORDERS = ["auxiliary_opt_full", "dhng_opt_full"]
FITS = [*FULL, *EARLY, "auxiliary_opt_full"]
# A job's imports take a second, so small work on the same fits shares a job.
PRICED_TOGETHER = {
    "option_series": [*VIX_FULL, "chng_opt_full"],
    "option_series_dhng": ["dhng_opt_full"],
    "option_series_auxiliary": ["auxiliary_opt_full"],
    "option_series_early": EARLY,
}
TABLES_OF_FITS = {
    "fit_cells": (["3", "4", "s1"], FULL),
    "fit_cells_early": (["5", "s2"], EARLY),
    "fit_cells_orders": (["s3", "s4"], ORDERS),
}


rule fit:
    input:
        market=result("data/market.parquet"),
        options=lambda wildcards: result("data/options.parquet") if "_opt_" in wildcards.fit else [],
    output:
        fit=result("fits/{fit}.json"),
        days=result("series/{fit}_days.parquet"),
    log:
        result("logs/fit_{fit}.log"),
    wildcard_constraints:
        fit="|".join(FITS),
    params:
        code=code("fit.py"),
        sample=lambda wildcards: sample("start", "end", *["split"] * (wildcards.fit in EARLY)),
        estimation=literal(config["estimation"]),
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20 * (config["estimation"]["ar_order"] + config["estimation"]["ma_order"]) ** 2,
    script:
        "../scripts/fit.py"


rule fits:
    input:
        [result(f"fits/{fit}.json") for fit in FITS],


for name, fits in PRICED_TOGETHER.items():

    rule:
        name:
            name
        input:
            **fit_files(fits) | {"options": result("data/options.parquet")},
        output:
            [result(f"series/{fit}_options.parquet") for fit in fits],
        log:
            result(f"logs/{name}.log"),
        params:
            code=code("option_series.py"),
        threads: 1
        resources:
            mem_mb=1000,
            runtime=20,
        script:
            "../scripts/option_series.py"


rule summary_cells:
    input:
        **fit_files([], priced=True),
    output:
        result("cells/table_2.csv"),
    log:
        result("logs/cells_2.log"),
    params:
        code=code("summary_cells.py"),
        sample=sample("start", "end"),
        returns=config["summary"]["returns"],
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/summary_cells.py"


for name, (tables, fits) in TABLES_OF_FITS.items():

    rule:
        name:
            name
        input:
            **fit_files(fits, priced=True),
        output:
            [result(f"cells/table_{table}.csv") for table in tables],
        log:
            result(f"logs/{name}.log"),
        params:
            code=code("fit_cells.py"),
            tables=tables,
            sample=sample("start", "end", *["split"] * (fits == EARLY)),
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        script:
            "../scripts/fit_cells.py"

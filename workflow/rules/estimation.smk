"""The nine fits, their series, and the numbers of Tables 2 to 5 and S.1 to S.4."""

MODELS = ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
FULL = [f"{model}_full" for model in MODELS]
EARLY = [f"{model}_early" for model in MODELS]
VIX_FULL, VIX_EARLY = ([name for name in names if "_vix_" in name] for names in (FULL, EARLY))
ORDERS = ["auxiliary_opt_full", "dhng_opt_full"]
FITS = [*FULL, *EARLY, "auxiliary_opt_full"]
FITS_OF_TABLE = {"3": FULL, "4": FULL, "s1": FULL, "5": EARLY, "s2": EARLY, "s3": ORDERS, "s4": ORDERS}


rule fit:
    input:
        market=result("data/market.parquet"),
        options=panel_of_fit,
    output:
        result("fits/{fit}.json"),
    log:
        result("logs/fit_{fit}.log"),
    wildcard_constraints:
        fit="|".join(FITS),
    params:
        code=code("fit.py"),
        sample=window_of_fit,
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


rule daily_series:
    input:
        fit=result("fits/{fit}.json"),
        market=result("data/market.parquet"),
        options=panel_of_fit,
    output:
        result("series/{fit}_days.parquet"),
    log:
        result("logs/daily_series_{fit}.log"),
    wildcard_constraints:
        fit="|".join(FITS),
    params:
        code=code("daily_series.py"),
        end=config["sample"]["end"],
        returns=config["estimation"]["returns"],
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/daily_series.py"


rule option_series:
    input:
        fit=result("fits/{fit}.json"),
        days=result("series/{fit}_days.parquet"),
        options=result("data/options.parquet"),
    output:
        result("series/{fit}_options.parquet"),
    log:
        result("logs/option_series_{fit}.log"),
    wildcard_constraints:
        fit="|".join(FITS),
    params:
        code=code("option_series.py"),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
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


rule fit_cells:
    input:
        unpack(lambda wildcards: fit_files(FITS_OF_TABLE[wildcards.table], priced=True)),
    output:
        result("cells/table_{table}.csv"),
    log:
        result("logs/cells_{table}.log"),
    wildcard_constraints:
        table="|".join(FITS_OF_TABLE),
    params:
        code=code("fit_cells.py"),
        sample=lambda wildcards: sample("start", "end", *["split"] * (FITS_OF_TABLE[wildcards.table] == EARLY)),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    script:
        "../scripts/fit_cells.py"

"""Section 4: the numbers of Tables 2 to 5 and S.1 to S.4, and of Figures 5 to 7, S.1 and S.2."""

ANY_FIT = ("vix", "options")
DYNAMIC = ["dhng_vix_full", "dhng_opt_full"]
# Each job's tables, the fits that they show, and the data that they need.
TABLE_JOBS = {
    "in_sample_tables": (["table_3", "table_4", "table_s1"], FULL, [ANY_FIT]),
    "out_of_sample_tables": (
        ["table_5", "table_s2"],
        EARLY,
        ["split", ("vix", "options_before_split"), ("vix", "options_after_split")],
    ),
    "auxiliary_tables": (["table_s3", "table_s4"], ["auxiliary_opt_full", "dhng_opt_full"], ["options"]),
}


rule summary_statistics:
    input:
        **fit_files([], priced=True),
    output:
        result("cells/table_2.csv"),
    log:
        result("logs/summary_statistics.log"),
    params:
        code=code("section4_empirical/table_2.py"),
        sample=sample("start", "end"),
        returns=config["summary"]["returns"],
    script:
        "../scripts/section4_empirical/table_2.py"


for job_name, (table_names, fit_names, table_needs) in TABLE_JOBS.items():

    rule:
        name:
            job_name
        input:
            needs(table_names, *table_needs),
            **fit_files(fit_names, priced=True),
        output:
            [result(f"cells/{name}.csv") for name in table_names],
        log:
            result(f"logs/{job_name}.log"),
        params:
            code=code("section4_empirical/tables_of_fits.py"),
            sample=config["sample"] if "split" in table_needs else sample("start", "end"),
        priority: 10
        script:
            "../scripts/section4_empirical/tables_of_fits.py"


rule realized_ratio:
    input:
        needs("figure_s1", "vix", "months"),
        **fit_files([]),
    output:
        frame_and_facts("figure_s1", "parquet"),
    log:
        result("logs/realized_ratio.log"),
    params:
        code=code("section4_empirical/figure_s1.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/section4_empirical/figure_s1.py"


rule eta_paths:
    input:
        needs("figure_5", ANY_FIT),
        **fit_files(DYNAMIC),
        model_free=available([result("frames/figure_s1.parquet")]),
    output:
        frame_and_facts("figure_5", "parquet"),
    log:
        result("logs/eta_paths.log"),
    params:
        code=code("section4_empirical/figure_5.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/section4_empirical/figure_5.py"


rule tracking:
    input:
        needs("figure_6", ANY_FIT),
        **fit_files(FULL),
    output:
        frame_and_facts("figure_6", "parquet"),
    log:
        result("logs/tracking.log"),
    params:
        code=code("section4_empirical/figure_6.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/section4_empirical/figure_6.py"


rule error_autocorrelations:
    input:
        needs("figure_7", ANY_FIT),
        **fit_files(FULL),
    output:
        frame_and_facts("figure_7", "parquet"),
    log:
        result("logs/error_autocorrelations.log"),
    params:
        code=code("section4_empirical/figure_7.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/section4_empirical/figure_7.py"


rule prediction_errors:
    input:
        needs("figure_s2", ANY_FIT),
        **fit_files(DYNAMIC),
    output:
        frame_and_facts("figure_s2", "parquet"),
    log:
        result("logs/prediction_errors.log"),
    params:
        code=code("section4_empirical/figure_s2.py"),
        sample=sample("start", "end"),
        horizon=config["estimation"]["vix_horizon"],
    script:
        "../scripts/section4_empirical/figure_s2.py"


rule overview:
    input:
        needs("figure_overview", ("vix", "real_options")),
        **fit_files(VIX_FULL if SURVEY.has_vix else FULL),
    output:
        frame_and_facts("figure_overview", "parquet"),
    log:
        result("logs/overview.log"),
    params:
        code=code("section4_empirical/figure_overview.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/section4_empirical/figure_overview.py"

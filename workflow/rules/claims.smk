"""The claims that the paper's conclusions rest on, and its standard errors of lambda."""

CLAIMED_TABLES = ["table_3", "table_4", "table_5", "table_6", "table_s3"]
CLAIMED_FACTS = ["table_1", "figure_1", "figure_2", "figure_5", "figure_7", "figure_s1"]
CLAIMED_FRAMES = ["table_1.csv", "figure_5.parquet", "figure_7.parquet", "figure_s1.parquet"]


rule claims:
    input:
        needs(["claims", "standard_errors"], "paper", "table_3"),
        **fit_files([]),
        claims=PROJECT / "config" / "claims.yaml",
        published=PUBLISHED,
        cells=available([result(f"cells/{name}.csv") for name in CLAIMED_TABLES]),
        facts=available([result(f"facts/{name}.json") for name in CLAIMED_FACTS]),
        frames=available([result(f"frames/{name}") for name in CLAIMED_FRAMES]),
    output:
        table=report(result("claims.csv"), category="Report"),
        facts=result("facts/claims.json"),
        standard_errors=result("facts/standard_errors.json"),
    log:
        result("logs/claims.log"),
    params:
        code=code("claims.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/claims.py"


CLAIM_FILES = list(rules.claims.output)

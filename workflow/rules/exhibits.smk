"""Tables from their numbers. Each has a target, such as table_3."""

PAPER = PROJECT / "paper"
# Tables that rest on the same fits share a job. Each group has the settings that its notes quote.
TABLE_GROUPS = {
    ("table_1",): {"simulation": {"table": config["simulation"]["table"]}},
    ("table_2",): {"summary": config["summary"]},
    ("table_3", "table_4", "table_s1"): {},
    ("table_5", "table_s2"): {"sample": sample("split")},
    ("table_6", "table_s5"): {},
    ("table_s3", "table_s4"): {},
}
PAPER_TABLES = sorted(table for group in TABLE_GROUPS for table in group)
TABLE_FILES = {table: result(f"tables/{table}.tex") for table in [*PAPER_TABLES, "table_holdout"]}
TABLE_TEMPLATES = [PAPER / "layout" / f"table_{name}.tex.jinja" for name in ("file", "macros")]
# All that the text of a table or of the report takes from the market's settings.
NAMES = {
    "market": {"name": PROFILE.name, "is_papers": PROFILE.is_papers, "has_vix": "vix" in PROFILE.series},
    "vix": PROFILE.vix_name,
    "compare": PROFILE.is_papers and config["report"]["comparison"],
}

for group, quoted in TABLE_GROUPS.items():

    rule:
        name:
            f"typeset_{group[0]}"
        input:
            cells=[result(f"cells/{table}.csv") for table in group],
            published=PUBLISHED,
            layouts=PAPER / "tables.yaml",
            templates=TABLE_TEMPLATES,
        output:
            [report(TABLE_FILES[table], category="Tables") for table in group],
        log:
            result(f"logs/typeset_{group[0]}.log"),
        params:
            code=code("report/tables.py"),
            names=literal(NAMES),
            quoted=literal(quoted),
        script:
            "../scripts/report/tables.py"


rule typeset_table_holdout:
    input:
        facts=result("facts/figure_holdout.json"),
        layouts=PAPER / "tables.yaml",
        templates=TABLE_TEMPLATES,
    output:
        report(TABLE_FILES["table_holdout"], category="Tables"),
    log:
        result("logs/typeset_table_holdout.log"),
    params:
        code=code("report/holdout_table.py"),
        names=literal(NAMES),
        sample=sample("split"),
    script:
        "../scripts/report/holdout_table.py"


for table, path in TABLE_FILES.items():

    rule:
        name:
            table
        input:
            path,

"""Tables from their numbers. Each has a target, such as table_3."""

include: "figures.smk"


PAPER = PROJECT / "paper"
TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]
# What a table's note quotes from the config.
QUOTED = {
    "1": ["simulation"],
    "2": ["sample", "summary"],
    "3": ["sample", "estimation"],
    "5": ["sample"],
    "holdout": ["sample"],
}
# All that an exhibit takes from the market's section, so that no other of its settings redraws one.
MARKET_NAMES = {key: config["market"][key] for key in ("name", "series", "vix_name")}
TABLE_SETTINGS = {
    table: {section: config[section] for section in QUOTED.get(table, [])}
    | {"market": MARKET_NAMES, "report": {"star_levels": config["report"]["star_levels"]}}
    for table in (*TABLES, "holdout")
}


rule render_table:
    input:
        cells=result("cells/table_{table}.csv"),
        published=PUBLISHED,
        layouts=PAPER / "tables.yaml",
        template=PAPER / "layout" / "table.tex.jinja",
    output:
        report(result("tables/table_{table}.tex"), category="Tables", labels={"table": "{table}"}),
    log:
        result("logs/table_{table}.log"),
    wildcard_constraints:
        table="|".join(TABLES),
    params:
        code=code("table.py"),
        settings=lambda wildcards: TABLE_SETTINGS[wildcards.table],
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    script:
        "../scripts/table.py"


rule render_holdout:
    input:
        facts=result("facts/figure_holdout.json"),
        layouts=rules.render_table.input.layouts,
        template=rules.render_table.input.template,
    output:
        report(result("tables/table_holdout.tex"), category="Tables", labels={"table": "holdout"}),
    log:
        result("logs/table_holdout.log"),
    params:
        code=code("holdout_table.py"),
        settings=literal(TABLE_SETTINGS["holdout"]),
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    script:
        "../scripts/holdout_table.py"


EXHIBITS = {f"table_{name}": [result(f"tables/table_{name}.tex")] for name in TABLE_SETTINGS}

for exhibit, files in EXHIBITS.items():

    rule:
        name:
            exhibit
        input:
            files,

"""Tables and figures from their numbers. Each has a target, such as table_3 or figure_s1."""

PAPER = PROJECT / "paper"
TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]
# Each figure's function in dhng.report.figures, and the frames that it draws.
FIGURES = {
    "1": ("density_ratios.draw", ["figure_1.parquet"]),
    "2": ("kernel_shapes.draw", [f"figure_2_{panel}.csv" for panel in ("kernel", "news", "moments")]),
    "3": ("return_laws.draw_densities", ["figure_3.csv"]),
    "4": ("return_laws.draw_moments", ["figure_4.csv"]),
    "5": ("ratios.draw_filtered", ["figure_5.parquet"]),
    "6": ("tracking.draw", ["figure_6.parquet"]),
    "7": ("autocorrelations.draw", ["figure_7.parquet"]),
    "s1": ("ratios.draw_model_free", ["figure_s1.parquet"]),
    "s2": ("prediction_errors.draw", ["figure_s2.parquet"]),
    "overview": ("overview.draw", ["figure_overview.parquet"]),
    "accuracy": ("accuracy_map.draw", ["figure_accuracy.csv"]),
    "holdout": ("holdout.draw", ["figure_holdout.csv"]),
    "risk_neutral": ("risk_neutral.draw", ["figure_risk_neutral.parquet"]),
}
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
DRAWINGS = {figure: f"dhng.report.figures.{function}" for figure, (function, _) in FIGURES.items()}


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


rule draw_figure:
    input:
        frames=lambda wildcards: [result(f"frames/{name}") for name in FIGURES[wildcards.figure][1]],
        facts=result("facts/figure_{figure}.json"),
    output:
        result("figures/figure_{figure}.pdf"),
        report(result("figures/figure_{figure}.png"), category="Figures", labels={"figure": "{figure}"}),
    log:
        result("logs/figure_{figure}.log"),
    wildcard_constraints:
        figure="|".join(FIGURES),
    params:
        code=lambda wildcards: code("draw.py", DRAWINGS[wildcards.figure].rpartition(".")[0])(wildcards),
        drawing=lambda wildcards: DRAWINGS[wildcards.figure],
        market=literal(MARKET_NAMES),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/draw.py"


EXHIBITS = {f"table_{name}": [result(f"tables/table_{name}.tex")] for name in TABLE_SETTINGS} | {
    f"figure_{name}": [result(f"figures/figure_{name}.{kind}") for kind in ("pdf", "png")] for name in FIGURES
}

for exhibit, files in EXHIBITS.items():

    rule:
        name:
            exhibit
        input:
            files,

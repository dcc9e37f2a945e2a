"""Figures from their numbers. Each has a target, such as figure_s1."""

# Each figure's module in dhng.report.figures, and the frames that it draws.
FIGURES = {
    "1": ("density_ratios", ["figure_1.parquet"]),
    "2": ("kernel_shapes", [f"figure_2_{panel}.csv" for panel in ("kernel", "news", "moments")]),
    "3": ("return_densities", ["figure_3.csv"]),
    "4": ("return_moments", ["figure_4.csv"]),
    "5": ("eta_paths", ["figure_5.parquet"]),
    "6": ("tracking", ["figure_6.parquet"]),
    "7": ("autocorrelations", ["figure_7.parquet"]),
    "s1": ("model_free_ratio", ["figure_s1.parquet"]),
    "s2": ("prediction_errors", ["figure_s2.parquet"]),
    "overview": ("overview", ["figure_overview.parquet"]),
    "accuracy": ("accuracy_map", ["figure_accuracy.csv"]),
    "holdout": ("holdout", ["figure_holdout.csv"]),
    "risk_neutral": ("risk_neutral", ["figure_risk_neutral.parquet"]),
}


rule draw_figure:
    input:
        lambda wildcards: require(f"figure_{wildcards.figure}"),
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
        code=drawing_code(FIGURES),
        module=lambda wildcards: FIGURES[wildcards.figure][0],
        vix_name=literal(config["market"]["vix_name"]),
        comparison=config["report"]["comparison"],
    script:
        "../scripts/draw.py"


rule draw_scorecard:
    input:
        card=result("scorecard.csv"),
    output:
        result("figures/scorecard.pdf"),
        report(result("figures/scorecard.png"), category="Report"),
    log:
        result("logs/draw_scorecard.log"),
    params:
        code=code("draw_scorecard.py"),
    script:
        "../scripts/draw_scorecard.py"


FIGURE_FILES = {
    f"figure_{name}": [result(f"figures/figure_{name}.{kind}") for kind in ("pdf", "png")] for name in FIGURES
}
# The figures of a whole run. The two others are made only when they are asked for.
USUAL_FIGURES = [name for name in FIGURE_FILES if name not in ("figure_accuracy", "figure_holdout")]
SCORECARD_FIGURE = list(rules.draw_scorecard.output) if PROFILE.is_papers else []

for exhibit, files in FIGURE_FILES.items():

    rule:
        name:
            exhibit
        input:
            files,

"""The scorecard and the report."""

from dhng.report.pdf import why_no_pdf
from dhng.settings.config import changed_settings

CELLS = [result(f"cells/{table}.csv") for table in PAPER_TABLES]
REPORTED_FIGURES = [*(path for name in USUAL_FIGURES for path in FIGURE_FILES[name]), *SCORECARD_FIGURE]
REPORTED_FACTS = {
    *USUAL_FIGURES,
    *ADDITION_FACTS,
    "table_1",
    "accuracy",
    "regressions",
    "claims",
    "standard_errors",
}
FACT_FILES = [result(f"facts/{name}.json") for name in sorted(REPORTED_FACTS)]
REPORTED_SETTINGS = {key: value for key, value in config.items() if key not in ("data", "results", "recovery")}
NUMBER_FILES = ["scorecard.csv", "estimates.csv", "further.csv", "claims.csv"]
NO_PDF = why_no_pdf(config["report"]["pdflatex"])

if NO_PDF:
    logger.warning(f"dhng: There will be no report.pdf, as {NO_PDF}. report.html has the same content.")


rule scorecard:
    input:
        cells=available(CELLS),
        **fit_files(FITS),
        published=PUBLISHED,
    output:
        card=report(result("scorecard.csv"), category="Report"),
        estimates=report(result("estimates.csv"), category="Report"),
    log:
        result("logs/scorecard.log"),
    params:
        code=code("report/scorecard.py"),
        same_market=PROFILE.is_papers,
        sample=config["sample"],
    priority: 8
    script:
        "../scripts/report/scorecard.py"


rule render_report:
    """Write the report. It has the narrative only if the run's numbers agree with the reference's."""
    input:
        numbers=available([result(name) for name in NUMBER_FILES]),
        card=rules.scorecard.output.card,
        estimates=rules.scorecard.output.estimates,
        cells=available(CELLS),
        facts=available([*FACT_FILES, result("data/market.json"), result("data/options.json")]),
        images=available([path for path in REPORTED_FIGURES if path.endswith(".png")]),
        manifest=result("data/manifest.csv"),
        attrition=available([result("data/attrition.csv")]),
        reference=in_reference(*NUMBER_FILES),
        second_market=in_reference("sse50etf/rivals_options.json"),
        published=PUBLISHED,
        known=PROJECT / "config" / "known_differences.yaml",
        choices=PROJECT / "config" / "conventions.yaml",
        text=PAPER / "report.jinja",
        templates=sorted(path for path in PAPER.rglob("*.*") if path.suffix in (".jinja", ".yaml", ".css")),
    output:
        latex=result("report.tex"),
        html=report(result("report.html"), category="Report"),
    log:
        result("logs/report.log"),
    params:
        code=code("report/render.py"),
        names=literal(NAMES),
        settings=literal(REPORTED_SETTINGS),
        changed=literal(changed_settings(REPORTED_SETTINGS, DEFAULT_CONFIG)),
        fits=FITS,
        absent=absent([*TABLE_FILES, *USUAL_FIGURES, *FITS, *ADDITION_FACTS]),
    script:
        "../scripts/report/render.py"


rule compile_report:
    input:
        source=rules.render_report.output.latex,
        figures=available([path for path in REPORTED_FIGURES if path.endswith(".pdf")]),
    output:
        report(result("report.pdf"), category="Report"),
    log:
        result("logs/compile_report.log"),
        tex=result("logs/pdflatex.log"),
    params:
        code=code("report/compile.py"),
        pdflatex=literal(config["report"]["pdflatex"]),
    script:
        "../scripts/report/compile.py"


PRODUCTS = [
    *TABLE_FILES.values(),
    *REPORTED_FIGURES,
    *ECONOMY_FILES,
    *CLAIM_FILES,
    *ADDITION_FILES,
    *rules.scorecard.output,
    *rules.render_report.output,
]
if not NO_PDF:
    PRODUCTS += rules.compile_report.output

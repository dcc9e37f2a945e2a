"""The scorecard and the report, and comparing a run with the committed reference."""

from dhng.report.pdf import why_no_pdf
from dhng.settings.config import changed_settings

CELLS = [result(f"cells/table_{name}.csv") for name in TABLES]
FACTS = [
    *(f"figure_{name}" for name in FIGURES),
    *("table_1", "table_1_leads", "laguerre", "regressions"),
    *(*FORECASTS, "conventions", "option_conventions"),
    *CLAIM_FACTS,
    *EVIDENCE_FACTS,
    *REFIT_FACTS,
]
REPORTED = {key: value for key, value in config.items() if key not in ("data", "results", "recovery")}
TOLERANCES = {kind: {key: rule[key] for key in ("match", "close")} for kind, rule in config["scorecard"].items()}
NO_PDF = why_no_pdf(config["report"]["pdflatex"])
PRODUCTS = [
    *(path for files in (*EXHIBITS.values(), *FIGURE_FILES.values()) for path in files),
    *map(result, ["scorecard.csv", "claims.csv", "estimates.csv", "report.tex", "report.html"]),
    *([] if NO_PDF else [result("report.pdf")]),
]

if NO_PDF:
    logger.warning(f"dhng: There will be no report.pdf, as {NO_PDF}. report.html has the same content.")


rule scorecard:
    input:
        cells=CELLS,
        fits=rules.fits.input,
        published=PUBLISHED,
    output:
        card=report(result("scorecard.csv"), category="Report"),
        estimates=report(result("estimates.csv"), category="Report"),
    log:
        result("logs/scorecard.log"),
    params:
        code=code("scorecard.py"),
        compare=PROFILE.is_papers,
        tolerances=TOLERANCES,
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/scorecard.py"


rule render_report:
    input:
        card=rules.scorecard.output.card,
        cells=CELLS,
        facts=[
            *(result(f"facts/{name}.json") for name in FACTS),
            rules.market.output.summary,
            rules.options.output.summary,
        ],
        provenance=[*rules.manifest.output, rules.options.output.attrition],
        images=[result(f"figures/{name}.png") for name in ("scorecard", *(f"figure_{n}" for n in FIGURES))],
        known=PROJECT / "config" / "known_differences.yaml",
        text=PAPER / "report.jinja",
        templates=sorted(path for path in PAPER.rglob("*.*") if path.suffix in (".jinja", ".yaml", ".css")),
    output:
        latex=result("report.tex"),
        html=report(result("report.html"), category="Report"),
    log:
        result("logs/report.log"),
    params:
        code=code("report.py"),
        settings=literal(REPORTED),
        changed=literal(changed_settings(REPORTED, DEFAULT_CONFIG)),
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/report.py"


rule compile_report:
    input:
        source=rules.render_report.output.latex,
        figures=[result(f"figures/{name}.pdf") for name in ("scorecard", *(f"figure_{n}" for n in FIGURES))],
    output:
        report(result("report.pdf"), category="Report"),
    log:
        result("logs/compile_report.log"),
        tex=result("logs/pdflatex.log"),
    params:
        code=code("compile_report.py"),
        pdflatex=literal(config["report"]["pdflatex"]),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/compile_report.py"

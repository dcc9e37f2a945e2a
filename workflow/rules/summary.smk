"""What a whole run ends with."""


rule summary:
    """Write the lines that end the console, the folder's README, and the numbers from outside the paper's tables."""
    input:
        card=rules.scorecard.output.card,
        facts=available(FACT_FILES),
        template=PAPER / "run_readme.md.jinja",
    output:
        headline=result("headline.txt"),
        numbers=report(result("further.csv"), category="Report"),
        readme=result("README.md"),
    log:
        result("logs/summary.log"),
    params:
        code=code("report/summary.py"),
        names=literal(NAMES),
        made=top_names(PRODUCTS),
    priority: 8
    script:
        "../scripts/report/summary.py"


EVERYTHING = [available(PRODUCTS), *rules.summary.output]

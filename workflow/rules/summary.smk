"""What a whole run ends with."""

from dhng.report.reference import FURTHER


rule headline:
    """The lines that end the console, and one file of the main numbers from outside the paper's tables."""
    input:
        card=rules.scorecard.output.card,
        facts=[result(f"facts/{name}.json") for name in ("claims", *FURTHER)],
    output:
        text=result("headline.txt"),
        numbers=report(result("further.csv"), category="Report"),
    log:
        result("logs/headline.log"),
    params:
        code=code("headline.py"),
        profile=literal(PROFILE_SETTINGS),
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    script:
        "../scripts/headline.py"


EVERYTHING = [*PRODUCTS, *rules.headline.output, rules.holdout.output.cells]

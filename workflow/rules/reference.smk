"""Comparing a run with the committed reference, and renewing that."""

from dhng.settings.config import changed_settings

# Each market in config/markets has a reference of its own, made with the settings of its file.
MARKET = None
REFERENCE_CONFIG = DEFAULT_CONFIG
if not PROFILE.is_papers:
    for path in sorted((PROJECT / "config" / "markets").glob("*.yaml")):
        shipped_config = load_document(path)
        if shipped_config["market"]["name"] == PROFILE.name:
            MARKET = path.stem
            REFERENCE_CONFIG = plain(checked_config(shipped_config))
REFERENCED = {key: value for key, value in config.items() if key not in ("data", "results", "recovery", "holdout")}


rule check_reference:
    """Fail if a number has left the reference, or if LaTeX found a fault."""
    input:
        EVERYTHING,
        card=rules.scorecard.output.card,
    log:
        result("logs/check_reference.log"),
    localrule: True
    params:
        code=code("check_reference.py"),
        run=lambda wildcards, input: Path(input.card).parent,
        reference=literal(str(REFERENCE)),
        market=MARKET,
        has_pdf=not NO_PDF,
    script:
        "../scripts/check_reference.py"


rule update_reference:
    """Replace the numbers in results/reference."""
    input:
        available([result(name) for name in ("estimates.csv", "further.csv", "claims.csv")]),
        card=rules.scorecard.output.card,
        manifest=rules.manifest.output,
    log:
        result("logs/update_reference.log"),
    localrule: True
    params:
        code=code("update_reference.py"),
        run=lambda wildcards, input: Path(input.card).parent,
        reference=literal(str(REFERENCE)),
        market=MARKET,
        changed=literal(list(changed_settings(REFERENCED, REFERENCE_CONFIG))),
    script:
        "../scripts/update_reference.py"


rule update_reference_report:
    """Replace the report in results/reference, once its numbers are this run's."""
    input:
        EVERYTHING,
        card=rules.scorecard.output.card,
    log:
        result("logs/update_reference_report.log"),
    localrule: True
    params:
        code=code("update_reference_report.py"),
        run=lambda wildcards, input: Path(input.card).parent,
        reference=literal(str(REFERENCE)),
    script:
        "../scripts/update_reference_report.py"

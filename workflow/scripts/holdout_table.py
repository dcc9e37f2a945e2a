from pathlib import Path

from dhng.job import job

from dhng.files import write_text
from dhng.report.holdout import standalone_holdout
from dhng.report.run_results import read_facts
from dhng.report.templates import Templates
from dhng.settings.market import MarketSettings

with job(snakemake):
    files = snakemake.input
    settings = snakemake.params.settings
    facts = read_facts(files.facts, MarketSettings(**settings["market"]))
    write_text(
        snakemake.output[0], standalone_holdout(Templates(Path(files.layouts).parent), facts, settings)
    )

from pathlib import Path

from dhng.job import job

from dhng.files import read_json, write_frame, write_text
from dhng.report.headline import headline
from dhng.report.reference import further_numbers
from dhng.report.scorecard import read_numbers
from dhng.settings.market import MarketSettings

with job(snakemake):
    facts = {Path(path).stem: read_json(path) for path in snakemake.input.facts}
    profile = MarketSettings(**snakemake.params.profile)
    write_text(snakemake.output.text, headline(read_numbers(snakemake.input.card), facts, profile))
    write_frame(snakemake.output.numbers, further_numbers(facts))

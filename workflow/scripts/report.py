from pathlib import Path

from dhng.job import job

from dhng.files import write_text
from dhng.report.differences import load_known
from dhng.report.document import Document
from dhng.report.run_results import RunResults
from dhng.report.templates import Templates
from dhng.settings.market import MarketSettings

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    market = MarketSettings(**params.settings["market"])
    run = RunResults.load(Path(files.card).parent, files.cells, files.facts, market)
    known = load_known(files.known, run.card)
    document = Document(Templates(Path(files.text).parent), run, known, params.settings, params.changed)
    write_text(snakemake.output.latex, document.latex())
    write_text(snakemake.output.html, document.html())

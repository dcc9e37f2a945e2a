from pathlib import Path

from dhng.job import job

from dhng.estimation.results.fit import load
from dhng.files import write_frame
from dhng.report.estimates import estimates_table
from dhng.report.scorecard import read_numbers, score

with job(snakemake):
    files = snakemake.input
    card = score(read_numbers(files.published), read_numbers(*files.cells), snakemake.params.same_market)
    fits = {Path(path).stem: load(path) for path in files.fits}
    write_frame(snakemake.output.card, card)
    write_frame(snakemake.output.estimates, estimates_table(fits, card))

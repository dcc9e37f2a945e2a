from dhng.job import job

from dhng.report import style
from dhng.report.figures.scorecard import draw
from dhng.report.scorecard import read_numbers

with job(snakemake):
    style.save(draw(read_numbers(snakemake.input.card)), *snakemake.output)

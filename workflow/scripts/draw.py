from dhng.job import job

from dhng.report import style
from dhng.report.drawing import drawn
from dhng.settings.market import MarketSettings

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    figure = drawn(params.drawing, files.facts, files.frames, MarketSettings(**params.market))
    style.save(figure, *snakemake.output)

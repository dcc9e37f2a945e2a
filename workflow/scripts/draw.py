from dhng.job import job

from dhng.files import read_frame, read_json
from dhng.report import style
from dhng.report.drawing import draw_figure

with job(snakemake):
    params = snakemake.params
    facts = read_json(snakemake.input.facts) | {"vix_name": params.vix_name}
    frames = [read_frame(path) for path in snakemake.input.frames]
    figure = draw_figure(params.module, facts, frames, comparison=params.comparison)
    style.save(figure, *snakemake.output)

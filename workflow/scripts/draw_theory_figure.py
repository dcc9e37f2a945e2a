import pandas as pd

from dhng.cli.job import job
from dhng.files import read_json
from dhng.report import style
from dhng.report.figures import accuracy_map, kernel_shapes, return_laws

DRAW = {
    "2": kernel_shapes.draw,
    "3": return_laws.draw_densities,
    "4": return_laws.draw_moments,
    "accuracy": accuracy_map.draw,
}

with job(snakemake), style.styled():
    facts = read_json(snakemake.input.facts)
    if facts["basis"] == "missing":
        figure = style.placeholder(facts["note"])
    else:
        figure = DRAW[snakemake.wildcards.figure](facts, *map(pd.read_csv, snakemake.input.frames))
        if facts["basis"] != "model":
            style.label_basis(figure, facts["basis"], facts["note"])
    style.save(figure, *snakemake.output)

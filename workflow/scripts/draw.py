from importlib import import_module

import pandas as pd

from dhng.cli.job import job
from dhng.files import read_json
from dhng.report import style

with job(snakemake), style.styled():
    facts = read_json(snakemake.input.facts)
    if facts["basis"] == "missing":
        figure = style.placeholder(facts["note"])
    else:
        module, _, function = snakemake.params.drawing.rpartition(".")
        frames = [
            (pd.read_csv if name.endswith(".csv") else pd.read_parquet)(name)
            for name in snakemake.input.frames
        ]
        figure = getattr(import_module(module), function)(facts, *frames)
        style.label_basis(figure, facts)
    style.save(figure, *snakemake.output)

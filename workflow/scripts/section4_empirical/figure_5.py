from dhng.job import job

import pandas as pd

from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_5_eta import eta_paths

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    model_free = None
    if snakemake.input.model_free:
        model_free = pd.read_parquet(snakemake.input.model_free[0])["ratio"]
    eta_paths(run.series, model_free).save(*snakemake.output)

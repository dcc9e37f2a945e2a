from dhng.job import job

import pandas as pd

from dhng.study.additions.skewness import compare_distributions, observed_measures
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    run = open_run(files, snakemake.params.sample)
    skew = pd.read_parquet(files.skew).reindex(columns=["skew"])["skew"]
    observed = observed_measures(skew, pd.read_parquet(files.densities))
    compare_distributions(list(run.evaluations.values()), run.days, observed).save(*snakemake.output)

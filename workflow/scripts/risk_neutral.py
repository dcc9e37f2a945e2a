from dhng.job import job

import pandas as pd

from dhng.study.evidence.risk_neutral import compare_distributions, observed_measures
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    run = open_run(files, params.sample)
    skew = pd.read_parquet(files.skew).reindex(columns=["skew"])["skew"]
    observed = observed_measures(skew, pd.read_parquet(files.densities), params.every)
    fits = list(run.evaluations.values())
    compare_distributions(fits, run.days, observed, params.fewest_days).save(*snakemake.output)

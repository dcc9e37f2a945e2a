from dhng.job import job

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.empirical.density_ratios import RatioSettings, density_ratios
from dhng.study.run_files import open_run

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    params = snakemake.params
    chains = pd.read_parquet(snakemake.input.chains)
    fits = list(run.evaluations.values())
    basis = weakest(run.basis, run.panel)
    settings = RatioSettings(**params.settings)
    density_ratios(chains, run.days, params.returns, basis, fits, settings).save(*snakemake.output)

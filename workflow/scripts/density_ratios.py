from dhng.job import job

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.empirical.density_ratios import RatioSettings, density_ratios
from dhng.study.run_files import open_run

with job(snakemake):
    run, params = open_run(snakemake.input, snakemake.params.sample), snakemake.params
    chains, fits = pd.read_parquet(snakemake.input.chains), list(run.evaluations.values())
    basis, settings = weakest(run.basis, run.panel), RatioSettings(**params.settings)
    density_ratios(chains, run.days, params.returns, basis, fits, settings).save(*snakemake.output)

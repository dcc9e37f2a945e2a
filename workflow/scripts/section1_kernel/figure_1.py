from dhng.job import job

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.run_files import open_run
from dhng.study.section1_kernel.figure_1_density_ratios import density_ratios

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    figure = density_ratios(
        chains=pd.read_parquet(snakemake.input.chains),
        days=run.days,
        returns=params.returns,
        basis=weakest(run.basis, run.panel),
        chng=run.evaluations["chng_opt_full"],
        **params.settings,
    )
    figure.save(*snakemake.output)

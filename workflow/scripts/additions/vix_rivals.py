from dhng.job import job

from dhng.study.additions.rivals import Forecaster, vix_rivals
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    forecaster = Forecaster(run.market, params.returns, params.sample)
    vix_rivals(run.evaluations, forecaster).save(*snakemake.output)

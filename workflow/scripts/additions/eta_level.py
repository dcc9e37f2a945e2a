from dhng.job import job

from dhng.study.additions.eta_level import eta_level
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    eta_level(run, params.sample, params.estimation).save(*snakemake.output)

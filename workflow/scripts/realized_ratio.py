from dhng.job import job

from dhng.study.empirical.realized import realized_ratio
from dhng.study.run_files import open_run

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    realized_ratio(run.days, run.basis, **snakemake.params.settings).save(*snakemake.output)

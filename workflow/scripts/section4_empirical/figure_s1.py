from dhng.job import job

from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_s1_realized import realized_ratio

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    realized_ratio(run.days, run.basis).save(*snakemake.output)

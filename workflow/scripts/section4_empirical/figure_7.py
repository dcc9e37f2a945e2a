from dhng.job import job

from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_7_autocorrelations import error_autocorrelations

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    error_autocorrelations(run.series).save(*snakemake.output)

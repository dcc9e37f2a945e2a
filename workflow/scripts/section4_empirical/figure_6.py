from dhng.job import job

from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_6_tracking import model_against_market

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    model_against_market(run.series).save(*snakemake.output)

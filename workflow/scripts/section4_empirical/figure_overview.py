from dhng.job import job

from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_overview import overview

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    overview(run.series).save(*snakemake.output)

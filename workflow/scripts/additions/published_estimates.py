from dhng.job import job

from dhng.study.additions.published_estimates import published_estimates
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    published = published_numbers(snakemake.input.published)
    published_estimates(run, published, snakemake.params.estimation).save(*snakemake.output)

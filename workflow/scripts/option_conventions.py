from dhng.job import job

from dhng.study.beyond.option_conventions import option_convention_effects
from dhng.study.run_files import open_run

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    option_convention_effects(list(run.evaluations.values()), run.options).save(*snakemake.output)

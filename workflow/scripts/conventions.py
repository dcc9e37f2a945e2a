import warnings

from dhng.job import job

from dhng.errors import DataWarning
from dhng.study.beyond.conventions import convention_effects
from dhng.study.run_files import open_run

with job(snakemake):
    warnings.simplefilter("ignore", DataWarning)  # one variant drops days of the VIX on purpose
    sample = snakemake.params.sample
    run = open_run(snakemake.input, sample)
    settings = snakemake.params.settings | {"options": run.options}
    convention_effects(run.evaluations, run.market, sample, **settings).save(*snakemake.output)

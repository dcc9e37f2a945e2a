import warnings

from dhng.job import job

from dhng.errors import DataWarning
from dhng.study.additions.conventions import convention_effects
from dhng.study.run_files import open_run

with job(snakemake):
    warnings.simplefilter("ignore", DataWarning)  # one variant leaves out days of the VIX on purpose
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    exhibit = convention_effects(
        full=run.evaluations["dhng_vix_full"],
        early=run.evaluations.get("dhng_vix_early"),
        market=run.market,
        sample=params.sample,
        estimation=params.estimation,
        rate_days=params.rate_days,
    )
    exhibit.save(*snakemake.output)

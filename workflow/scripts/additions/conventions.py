import warnings

from dhng.job import job

from dhng.errors import DataWarning, FitWarning
from dhng.study.additions.conventions import convention_effects
from dhng.study.run_files import open_run

with job(snakemake):
    # The variants drop days and hold parameters on purpose, so warnings about that would only mislead.
    warnings.simplefilter("ignore", DataWarning)
    warnings.simplefilter("ignore", FitWarning)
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

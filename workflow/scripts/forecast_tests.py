from dhng.job import job

from dhng.study.beyond.forecasts import option_tests, vix_tests
from dhng.study.run_files import open_run

with job(snakemake):
    params, name = snakemake.params, snakemake.wildcards.tests
    run, sample = open_run(snakemake.input, params.sample), params.sample
    fits = run.evaluations
    if name == "option_forecasts":
        exhibit = option_tests(fits, sample["split"], **params.settings)
    else:
        market, after = (
            (run.days, sample["split"]) if name == "vix_forecasts" else (run.market, sample["end"])
        )
        exhibit = vix_tests(*fits.values(), market, params.returns, after, **params.settings)
    exhibit.save(*snakemake.output)

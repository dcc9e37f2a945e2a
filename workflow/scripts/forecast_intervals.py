from dhng.job import job

from dhng.study.beyond.forecast_intervals import interval_coverage
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run, end = open_run(snakemake.input, params.sample), params.sample["end"]
    fits = list(run.evaluations.values())
    interval_coverage(fits, run.market, params.returns, end, **params.settings).save(*snakemake.output)

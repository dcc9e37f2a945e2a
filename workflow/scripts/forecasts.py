from dhng.job import job

import pandas as pd

from dhng.study.beyond.forecast_intervals import interval_coverage
from dhng.study.beyond.forecasts import option_tests, vix_tests
from dhng.study.beyond.term_structure import term_structure_errors
from dhng.study.run_files import open_run

with job(snakemake):
    params, sample = snakemake.params, snakemake.params.sample
    run, terms = open_run(snakemake.input, sample), pd.read_parquet(snakemake.input.terms)
    early = {name: fit for name, fit in run.evaluations.items() if fit.name.window == "early"}
    vix_early = [fit for fit in early.values() if fit.name.target == "vix"]
    vix_full = [fit for fit in run.evaluations.values() if fit.name.window == "full"]
    enough = {"fewest_days": params.fewest_days}
    tests = enough | {"lags": params.lags}
    exhibits = {
        "vix_forecasts": vix_tests(*vix_early, run.days, params.returns, sample["split"], **tests),
        "option_forecasts": option_tests(early, sample["split"], **tests),
        "later_days": vix_tests(*vix_full, run.market, params.returns, sample["end"], **tests),
        "term_structure": term_structure_errors(vix_full, run.days["vix"], terms, params.horizons, **enough),
        "forecast_intervals": interval_coverage(
            vix_full, run.market, params.returns, sample["end"], seed=params.seed, **enough
        ),
    }
    for name, exhibit in exhibits.items():
        exhibit.save(*snakemake.output[name])

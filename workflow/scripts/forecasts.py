from dhng.job import job

import pandas as pd

from dhng.study.beyond.forecast_intervals import interval_coverage
from dhng.study.beyond.forecasts import vix_rivals
from dhng.study.beyond.term_structure import term_structure_errors
from dhng.study.contests import Referee
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    sample = snakemake.params.contests["sample"]
    run = open_run(snakemake.input, sample)
    terms = pd.read_parquet(snakemake.input.terms)
    referee = Referee(run.market, **params.contests)
    vix_full = [fit for fit in run.evaluations.values() if fit.name.window == "full"]
    enough = {"fewest_days": referee.fewest_days}
    exhibits = vix_rivals(run.evaluations, referee, params.autocorrelation_lags) | {
        "term_structure": term_structure_errors(vix_full, run.days["vix"], terms, params.horizons, **enough),
        "forecast_intervals": interval_coverage(
            vix_full, run.market, referee.returns, sample["end"], seed=params.seed, **enough
        ),
    }
    for name, exhibit in exhibits.items():
        exhibit.save(*snakemake.output[name])

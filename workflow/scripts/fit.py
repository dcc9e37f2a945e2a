import warnings
from pathlib import Path

from dhng.job import job, say

import pandas as pd

from dhng.files import write_frame
from dhng.study.fits import daily_option_means, daily_series, option_series, paper_fit, why_unusable
from dhng.study.run_data import FitName

with job(snakemake):
    sample = snakemake.params.sample
    estimation = snakemake.params.estimation
    market = pd.read_parquet(snakemake.input.market)
    options = pd.read_parquet(snakemake.input.options) if snakemake.input.options else None
    for fit_path, days_path in zip(snakemake.output.fits, snakemake.output.days, strict=True):
        name = Path(fit_path).stem
        with warnings.catch_warnings(record=True) as caught:
            fit = paper_fit(FitName.parse(name), market, options, sample, estimation, snakemake.threads)
        for warning in caught:
            say(f"warning: in the fit {name}, {warning.message}")
        fit.save(fit_path)
        days = daily_series(fit, market, options, sample["end"], estimation["returns"])
        if options is not None:
            days = days.join(daily_option_means(option_series(fit, days, options)))
        days.attrs["estimates"] = fit.estimates.to_dict("index")
        if failure := why_unusable(fit, days):
            days.attrs["failure"] = failure
            say(f"warning: {name} is left out of every table, as {failure}")
        write_frame(days_path, days)

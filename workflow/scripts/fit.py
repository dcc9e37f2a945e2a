from dhng.job import job, say

import pandas as pd

from dhng.files import write_frame
from dhng.study.fits import FitName, Unavailable, daily_series, load_fit, paper_fit

with job(snakemake):
    name = snakemake.wildcards.fit
    market = pd.read_parquet(snakemake.input.market)
    options = pd.read_parquet(snakemake.input.options) if snakemake.input.options else None
    sample = snakemake.params.sample
    estimation = snakemake.params.estimation
    fit = paper_fit(FitName.parse(name), market, options, sample, estimation, threads=snakemake.threads)
    fit.save(snakemake.output.fit)
    days = daily_series(load_fit(snakemake.output.fit), market, options, sample["end"], estimation["returns"])
    write_frame(snakemake.output.days, days)
    if isinstance(fit, Unavailable):
        if not fit.is_general:  # or else the run has said so at its start
            say(f"{name} is not fitted: {fit.reason}")
    elif not fit.converged:
        say(f"warning: {name} did not converge and is left out of every table: {fit.estimation.message}")

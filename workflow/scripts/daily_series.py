from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.fits import daily_series, load_fit

with job(snakemake):
    market = pd.read_parquet(snakemake.input.market)
    options = pd.read_parquet(snakemake.input.options) if snakemake.input.options else None
    fit = load_fit(snakemake.input.fit)
    series = daily_series(fit, market, options, snakemake.params.end, snakemake.params.returns)
    write_frame(snakemake.output[0], series)

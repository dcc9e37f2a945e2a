from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.fits import load_fit, option_series

with job(snakemake):
    options = pd.read_parquet(snakemake.input.options)
    for fit, days, output in zip(snakemake.input.fits, snakemake.input.days, snakemake.output, strict=True):
        write_frame(output, option_series(load_fit(fit), pd.read_parquet(days), options))

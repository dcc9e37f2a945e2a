from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.fits import load_fit, option_series

with job(snakemake):
    days, options = pd.read_parquet(snakemake.input.days), pd.read_parquet(snakemake.input.options)
    write_frame(snakemake.output[0], option_series(load_fit(snakemake.input.fit), days, options))

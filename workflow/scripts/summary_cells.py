import pandas as pd

from dhng.cli.job import job
from dhng.files import read_json, write_frame
from dhng.study.basis import market_basis, option_basis
from dhng.study.summary_statistics import summary_cells

with job(snakemake):
    files, sample = snakemake.input, snakemake.params.sample
    market, options = pd.read_parquet(files.market), pd.read_parquet(files.options)
    cells = summary_cells(
        market.loc[sample["start"] : sample["end"]],
        options,
        snakemake.params.returns,
        market_basis(read_json(files.market_summary), market, sample),
        option_basis(read_json(files.options_summary), options, market, sample),
    )
    write_frame(snakemake.output[0], cells)

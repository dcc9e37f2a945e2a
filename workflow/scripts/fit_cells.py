from pathlib import Path

import pandas as pd

from dhng.cli.job import job
from dhng.files import read_json, write_frame
from dhng.study.basis import market_basis, option_basis, split_basis
from dhng.study.cells import weakest
from dhng.study.estimates import estimate_cells
from dhng.study.evaluation import Evaluation
from dhng.study.fits import FitName, load_fit
from dhng.study.pricing_errors import rmse_cells

SCALES = {"4": ("log",), "5": ("log",), "S1": ("level",), "S2": ("level",), "S4": ("log", "level")}

with job(snakemake):
    files, sample, table = snakemake.input, snakemake.params.sample, snakemake.wildcards.table.upper()
    market = pd.read_parquet(files.market)
    basis = market_basis(read_json(files.market_summary), market, sample)
    if "split" in sample:
        basis = weakest(basis, split_basis(sample))
    panel = option_basis(read_json(files.options_summary), pd.read_parquet(files.options), market, sample)
    evaluations = [
        Evaluation(FitName.parse(Path(fit).stem), load_fit(fit), *map(pd.read_parquet, series), basis, panel)
        for fit, *series in zip(files.fits, files.days, files.priced, strict=True)
    ]
    if table in SCALES:
        cells = rmse_cells(table, evaluations, SCALES[table], sample.get("split"))
    else:
        cells = estimate_cells(table, evaluations)
    write_frame(snakemake.output[0], cells)

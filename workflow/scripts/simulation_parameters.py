import pandas as pd

from dhng.cli.job import job, say
from dhng.files import read_json
from dhng.study.basis import market_basis, option_basis
from dhng.study.cells import Basis, weakest
from dhng.study.fits import Unavailable, load_fit
from dhng.study.simulation_source import estimated_source, save_source

with job(snakemake):
    files, sample = snakemake.input, snakemake.params.sample
    fit = load_fit(files.fit)
    if isinstance(fit, Unavailable):
        source = estimated_source(None, Basis("missing", fit.reason))
        say(f"Table 1 and Figures 2 to 4 are left empty: {source.basis.note}")
    else:
        market, options = pd.read_parquet(files.market), pd.read_parquet(files.options)
        basis = weakest(
            option_basis(read_json(files.options_summary), options, market, sample),
            market_basis(read_json(files.market_summary), market, sample),
        )
        source = estimated_source(fit.parameters, basis)
    save_source(snakemake.output[0], source)

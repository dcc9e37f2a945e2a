from pathlib import Path

from dhng.job import job

import pandas as pd

from dhng.files import read_json, write_frame, write_json
from dhng.pseudo.files import write_option_files
from dhng.pseudo.planting import plant_series
from dhng.pseudo.quotes import simulate_quotes
from dhng.pseudo.state import Planted, follow_market

with job(snakemake):
    pseudo = snakemake.params.pseudo
    seed = pseudo["seed"]
    planted = Planted.load(pseudo["parameters"], pseudo)
    market = pd.read_parquet(snakemake.input.market)[: snakemake.params.end]
    is_simulated = read_json(snakemake.input.market_summary)["basis"] == "simulated"
    state, vix_error = follow_market(planted, market, is_simulated)
    quotes = simulate_quotes(planted, plant_series(planted, market, state, seed), seed)
    write_option_files(Path(snakemake.output.files), quotes, planted.dividend_yield)
    write_frame(snakemake.output.state, state)
    record = {"format_version": 1, "seed": seed, "parameters": planted.to_dict(), "vix_error": vix_error}
    write_json(snakemake.output.planted, record)

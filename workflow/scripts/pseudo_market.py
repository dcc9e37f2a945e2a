from pathlib import Path

from dhng.job import job

from dhng.pseudo.files import write_market_files
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.market import PAPER_MARKET

with job(snakemake):
    pseudo = snakemake.params.pseudo
    sample = snakemake.params.sample
    planted = Planted.load(snakemake.params.planted["paths"][0], pseudo)
    market, _ = simulate_market(
        planted, PAPER_MARKET.exchange.sessions(sample["start"], sample["end"]), pseudo["seed"]
    )
    write_market_files(Path(snakemake.output[0]), market)

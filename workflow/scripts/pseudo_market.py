from pathlib import Path

from dhng.job import job

from dhng.pseudo.files import write_market_files
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.market import PAPER_MARKET

with job(snakemake):
    pseudo = snakemake.params.pseudo
    sample = snakemake.params.sample
    planted = Planted.load(pseudo["parameters"], pseudo)
    sessions = PAPER_MARKET.exchange.sessions(sample["start"], sample["end"])
    market, _ = simulate_market(planted, sessions, pseudo["seed"])
    write_market_files(Path(snakemake.output[0]), market)

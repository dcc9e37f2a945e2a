from dhng.job import job, say

import pandas as pd

from dhng.files import read_json, write_frame, write_json
from dhng.panel.scope import Scope
from dhng.panel.sources import read_holdout
from dhng.settings.config import checked_config

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    output = snakemake.output
    market = pd.read_parquet(files.market)
    ends = read_json(files.market_summary)["ends"]
    found = read_holdout(params.paths, Scope(market, checked_config(params.settings), ends=ends))
    for name in ("points", "attrition", "manifest"):
        write_frame(output[name], getattr(found, name))
    write_json(output.summary, {"format_version": 1, "sources": found.sources})
    for source in found.sources:
        counted = "{count:,} points of {source} on {days:,} days, {first} to {last}".format(**source)
        say(f"held out, {source['basis']}: {counted}")

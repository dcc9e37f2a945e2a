import warnings
from dataclasses import replace
from pathlib import Path

from dhng.job import job, say

import pandas as pd

from dhng.errors import DataWarning
from dhng.files import read_json, write_frame, write_json
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.config import checked_config

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    output = snakemake.output
    config = checked_config(params.settings)
    ends = read_json(files.market_summary)["ends"]
    scope = Scope(pd.read_parquet(files.market), config, **params.sample, ends=ends)
    if params.origin == "generated":
        warnings.simplefilter("ignore", DataWarning)  # their faults are there on purpose
        generated = Path(files.files)
        found = build_panel(sorted(generated.glob("*.gz")), scope, generated.parent.parent)
        found = replace(found, passed=found.passed[:0])
    else:
        found = build_panel(params.files["paths"], scope, params.folder, params.origin == "surface")
    for name in ("panel", "chains", "passed", "attrition", "manifest"):
        write_frame(output[name], getattr(found, name))
    write_json(output.summary, {"format_version": 1, **found.summary, "is_papers": config.market.is_papers})
    days = found.panel["date"].drop_duplicates()
    strikes = found.chains.groupby("date")["strike"].nunique()
    coverage = {"days": [f"{day:%Y-%m-%d}" for day in days], "most_strikes": int(max(strikes, default=0))}
    write_json(output.coverage, coverage)
    if len(found.panel):
        say("{basis} options: {count:,} selected on {days:,} days, {first} to {last}".format(**found.summary))
    elif params.origin != "surface":  # whose reader has said so
        say("warning: no option of the sample passes the selection, so no model is fitted to options")

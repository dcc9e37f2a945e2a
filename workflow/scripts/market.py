import math
from pathlib import Path

from dhng.job import job, say

from dhng.files import write_frame, write_json
from dhng.io.catalogue import Catalogue
from dhng.io.market import build_market
from dhng.settings.config import checked_config

with job(snakemake):
    params = snakemake.params
    config = checked_config(params.settings)
    if params.folder is None:
        generated = Path(snakemake.input.files[0])
        listed = Catalogue(generated.parent.parent, paths=generated.glob("*.csv"))
    else:
        listed = Catalogue(params.folder, config, params.files["paths"])
    market = build_market(listed, params.start, need_vix=params.has_vix)
    has_vix = "vix" in market.frame
    # Later stages take a market without a volatility index as one whose index is never quoted.
    frame = market.frame if has_vix else market.frame.assign(vix=math.nan, vix_carried=False)
    frame.attrs["calendar"] = config.market.calendar
    write_frame(snakemake.output.frame, frame)
    write_frame(snakemake.output.manifest, market.manifest)
    kind = {"is_papers": config.market.is_papers, "has_vix": has_vix}
    write_json(snakemake.output.summary, market.summary | kind)
    noted = market.manifest.loc[~market.manifest["notes"].isin(["", "simulated"]), "file"].unique()
    repairs = f"; data/manifest.csv has notes on {', '.join(noted)}" if len(noted) else ""
    say("{basis} market: {days:,} sessions, {first} to {last}".format(**market.summary) + repairs)

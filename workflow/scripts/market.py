import math
from pathlib import Path

from dhng.cli.job import job, say
from dhng.files import write_frame, write_json
from dhng.io.market import build_market
from dhng.settings.market import MarketSettings

with job(snakemake):
    paths, params = [Path(name) for name in snakemake.input.files], snakemake.params
    settings = MarketSettings.from_config(params.settings)
    if params.folder is None:
        market = build_market(paths[0].parent.parent, sorted(paths[0].glob("*.csv")), params.start)
    else:
        market = build_market(Path(params.folder), paths, params.start, settings, params.has_vix)
    has_vix = "vix" in market.frame
    # Later stages take a market without a volatility index as one whose index is never quoted.
    frame = market.frame if has_vix else market.frame.assign(vix=math.nan, vix_carried=False)
    frame.attrs["calendar"] = settings.profile.calendar
    write_frame(snakemake.output.frame, frame)
    write_frame(snakemake.output.manifest, market.manifest)
    kind = {"is_papers": settings.profile.is_papers, "has_vix": has_vix}
    write_json(snakemake.output.summary, market.summary | kind)
    noted = market.manifest.loc[~market.manifest["notes"].isin(["", "simulated"]), "file"].unique()
    repairs = f"; data/manifest.csv has notes on {', '.join(noted)}" if len(noted) else ""
    say("{basis} market: {days:,} sessions, {first} to {last}".format(**market.summary) + repairs)

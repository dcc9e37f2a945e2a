import warnings
from pathlib import Path

from dhng.job import job, say

import pandas as pd

from dhng.errors import DataWarning
from dhng.files import read_json, write_frame, write_json
from dhng.panel.selection import Scope, build_panel, no_selection
from dhng.panel.surfaces import open_surfaces, select_surface
from dhng.settings.market import MarketProfile
from dhng.settings.options import ReadingSettings, SelectionSettings, SurfaceSettings

with job(snakemake):
    files, params, output = snakemake.input, snakemake.params, snakemake.output
    market, profile = pd.read_parquet(files.market), MarketProfile(**params.profile)
    selection = SelectionSettings(**params.selection)
    scope = params.sample | {"profile": profile, "ends": read_json(files.market_summary)["ends"]}
    if params.origin == "files":
        reading, scope = ReadingSettings(**params.reading), scope | {"passed": output.passed}
        found = build_panel(
            params.files["paths"], market, reading, selection, root=Path(params.folder), **scope
        )
    elif params.origin == "surface":
        wanted, rule = Scope(market, selection=selection, **scope), SurfaceSettings(**params.surface)
        inputs = open_surfaces(params.files["paths"], wanted, ReadingSettings(**params.reading))
        found = select_surface(inputs, wanted, rule, Path(params.folder), output.passed)
    elif params.origin == "generated":
        warnings.simplefilter("ignore", DataWarning)  # their faults are there on purpose
        generated = Path(files.files)
        # The settings that describe a user's files do not describe these.
        found = build_panel(
            sorted(generated.glob("*.gz")), market, None, selection, root=generated.parent.parent, **scope
        )
    else:
        found = no_selection()
    if params.origin == "generated" or found.panel.empty:
        write_frame(output.passed, found.panel[:0].assign(selected=True))
    for name in ("panel", "chains", "attrition", "manifest"):
        write_frame(output[name], getattr(found, name))
    write_json(output.summary, found.summary | {"is_papers": profile.is_papers})
    if len(found.panel):
        say("{basis} options: {count:,} selected on {days:,} days, {first} to {last}".format(**found.summary))

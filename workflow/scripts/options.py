import warnings
from dataclasses import replace
from pathlib import Path

from dhng.job import job, say

import pandas as pd

from dhng.errors import DataWarning
from dhng.files import read_json, write_frame, write_json
from dhng.panel.scope import Scope
from dhng.panel.selection import build_panel, no_selection
from dhng.panel.surfaces import select_surface
from dhng.settings.market import MarketProfile
from dhng.settings.options import ReadingSettings, SelectionSettings, SurfaceSettings

with job(snakemake):
    files, params, output = snakemake.input, snakemake.params, snakemake.output
    scope = Scope(
        pd.read_parquet(files.market),
        selection=SelectionSettings(**params.selection),
        profile=MarketProfile(**params.profile),
        ends=read_json(files.market_summary)["ends"],
        **params.sample,
    )
    if params.origin == "files":
        scope = replace(scope, reading=ReadingSettings(**params.reading))
        found = build_panel(params.files["paths"], scope, Path(params.folder))
    elif params.origin == "surface":
        scope = replace(
            scope, reading=ReadingSettings(**params.reading), surface=SurfaceSettings(**params.surface)
        )
        found = select_surface(params.files["paths"], scope, Path(params.folder))
    elif params.origin == "generated":
        warnings.simplefilter("ignore", DataWarning)  # their faults are there on purpose
        generated = Path(files.files)
        found = build_panel(sorted(generated.glob("*.gz")), scope, generated.parent.parent)
        found = replace(found, passed=found.passed[:0])
    else:
        found = no_selection()
    for name in ("panel", "chains", "passed", "attrition", "manifest"):
        write_frame(output[name], getattr(found, name))
    write_json(output.summary, {"format_version": 1, **found.summary, "is_papers": scope.profile.is_papers})
    if len(found.panel):
        say("{basis} options: {count:,} selected on {days:,} days, {first} to {last}".format(**found.summary))

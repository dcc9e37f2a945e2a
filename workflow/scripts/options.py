import warnings
from pathlib import Path

import pandas as pd

from dhng.cli.job import job, say
from dhng.data.options.panel import build_panel
from dhng.data.options.settings import ReadingSettings, SelectionSettings
from dhng.errors import DataWarning
from dhng.files import write_frame, write_json

with job(snakemake):
    params, output = snakemake.params, snakemake.output
    if params.folder is None:
        # The settings that describe a user's files do not describe the generated ones.
        generated = Path(snakemake.input.files)
        paths, root, reading = sorted(generated.glob("*.gz")), generated.parent.parent, ReadingSettings()
        warnings.simplefilter("ignore", DataWarning)  # their faults are there on purpose
    else:
        paths, root, reading = snakemake.input.files, Path(params.folder), ReadingSettings(**params.reading)
    market = pd.read_parquet(snakemake.input.market)
    found = build_panel(
        paths, market, reading, SelectionSettings(**params.selection), **params.sample, root=root
    )
    write_frame(output.panel, found.panel)
    write_frame(output.chains, found.chains)
    write_frame(output.attrition, found.attrition)
    write_frame(output.manifest, found.manifest)
    write_json(output.summary, found.summary)
    say("{basis} options: {count:,} selected on {days:,} days, {first} to {last}".format(**found.summary))

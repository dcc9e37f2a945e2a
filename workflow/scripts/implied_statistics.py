from pathlib import Path

from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.io.market import build_skew
from dhng.io.vendors.minneapolis import build_densities
from dhng.settings.market import MarketSettings

with job(snakemake):
    folder, settings = Path(snakemake.params.folder), MarketSettings.from_config(snakemake.params.settings)
    manifests = []
    for name, build in (("skew", build_skew), ("densities", build_densities)):
        frame, manifest = build(folder, list(map(Path, snakemake.params[name]["paths"])), settings)
        write_frame(snakemake.output[name], frame)
        manifests.append(manifest)
    write_frame(snakemake.output.manifest, pd.concat(manifests))

from pathlib import Path

from dhng.job import job

from dhng.files import write_frame
from dhng.io.market import build_vix_terms
from dhng.settings.market import MarketSettings

with job(snakemake):
    paths, params = [Path(name) for name in snakemake.params.files["paths"]], snakemake.params
    frame, manifest = build_vix_terms(Path(params.folder), paths, MarketSettings.from_config(params.settings))
    write_frame(snakemake.output.frame, frame)
    write_frame(snakemake.output.manifest, manifest)

from dhng.job import job

from dhng.files import write_frame
from dhng.io.catalogue import catalogue
from dhng.io.daily.identity import TERM_STRUCTURE
from dhng.io.market import build_side_series
from dhng.settings.market import MarketSettings

with job(snakemake):
    params = snakemake.params
    listed = catalogue(params.folder, MarketSettings(**params.settings), paths=params.files["paths"])
    frame, manifest = build_side_series(listed, TERM_STRUCTURE)
    write_frame(snakemake.output.frame, frame)
    write_frame(snakemake.output.manifest, manifest)

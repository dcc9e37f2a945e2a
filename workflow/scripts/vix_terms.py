from dhng.job import job

from dhng.files import write_frame
from dhng.io.catalogue import Catalogue
from dhng.io.daily.identity import TERM_STRUCTURE
from dhng.io.market import build_side_series
from dhng.settings.config import checked_config

with job(snakemake):
    params = snakemake.params
    listed = Catalogue(params.folder, checked_config(params.settings), params.files["paths"])
    frame, manifest = build_side_series(listed, TERM_STRUCTURE)
    write_frame(snakemake.output.frame, frame)
    write_frame(snakemake.output.manifest, manifest)

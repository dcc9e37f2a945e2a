from dhng.job import job

from dhng.files import write_frame, write_json
from dhng.io.catalogue import Catalogue
from dhng.io.monthly.predictors import load_predictors
from dhng.settings.config import checked_config

with job(snakemake):
    params = snakemake.params
    output = snakemake.output
    found = load_predictors(Catalogue(params.folder, checked_config(params.settings), params.files["paths"]))
    write_frame(output.frame, found.frame)
    write_frame(output.manifest, found.manifest)
    write_json(output.missing, {"format_version": 1, "missing": found.missing})

from dhng.job import job

from dhng.files import write_frame, write_json
from dhng.io.catalogue import catalogue
from dhng.io.monthly.predictors import load_predictors
from dhng.settings.market import MarketSettings
from dhng.settings.study import PredictorSettings

with job(snakemake):
    params, output = snakemake.params, snakemake.output
    settings, reading = PredictorSettings(**params.settings), MarketSettings(**params.reading)
    listed = catalogue(params.folder, reading, predictors=settings, paths=params.files["paths"])
    found = load_predictors(listed, **params.sample, settings=settings)
    write_frame(output.frame, found.frame)
    write_frame(output.manifest, found.manifest)
    write_json(output.missing, {"format_version": 1, "missing": found.missing})

from dhng.job import job

from dhng.files import write_frame, write_json
from dhng.io.monthly.predictors import load_predictors
from dhng.settings.study import PredictorSettings

with job(snakemake):
    params, output = snakemake.params, snakemake.output
    found = load_predictors(
        params.folder,
        params.files["paths"],
        **params.sample,
        settings=PredictorSettings(**params.settings),
        date_order=params.date_order,
    )
    write_frame(output.frame, found.frame)
    write_frame(output.manifest, found.manifest)
    write_json(output.missing, {"format_version": 1, "missing": found.missing})

from dhng.job import job

import pandas as pd

from dhng.study.empirical import diagnostics
from dhng.study.run_files import open_run

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    settings = snakemake.params.settings
    match snakemake.wildcards.figure:
        case "5":
            model_free = pd.read_parquet(snakemake.input.model_free)["ratio"]
            exhibit = diagnostics.eta_paths(run.evaluations, run.quoted, model_free)
        case "6":
            exhibit = diagnostics.model_against_market(run.evaluations)
        case "7":
            exhibit = diagnostics.error_autocorrelations(run.evaluations, **settings)
        case "s2":
            exhibit = diagnostics.prediction_errors(run.evaluations, run.quoted, **settings)
        case "overview":
            exhibit = diagnostics.overview(run.evaluations)
    exhibit.save(*snakemake.output)

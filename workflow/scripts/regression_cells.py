from dhng.job import job

import pandas as pd

from dhng.files import read_json, write_frame, write_json
from dhng.settings.study import PredictorSettings
from dhng.study.economy.regressions import regression_tables
from dhng.study.economy.regressors import RegressionSettings, choose_response
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    settings = RegressionSettings(**snakemake.params.settings)
    run = open_run(files, snakemake.params.sample)
    fits = run.evaluations["dhng_vix_full"], run.evaluations.get("dhng_opt_full")
    response = choose_response(*fits, run.quoted, settings.fewest_months)
    predictors = pd.read_parquet(files.predictors)
    reasons = read_json(files.reasons)["missing"]
    realized = pd.read_parquet(files.realized)
    read_with = PredictorSettings(**snakemake.params.predictors)
    short, full, facts = regression_tables(response, predictors, reasons, realized, settings, read_with)
    write_frame(snakemake.output.short, short)
    write_frame(snakemake.output.full, full)
    write_json(snakemake.output.facts, facts)

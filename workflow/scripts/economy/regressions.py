from dhng.job import job

import pandas as pd

from dhng.files import read_json, write_frame, write_json
from dhng.settings.study import PredictorSettings, RegressionSettings
from dhng.study.run_data import open_data
from dhng.study.section5_economy.response import choose_response
from dhng.study.section5_economy.tables import regression_tables

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    output = snakemake.output
    settings = RegressionSettings(**params.settings)
    tables = regression_tables(
        choose_response(open_data(files, params.sample), settings),
        predictors=pd.read_parquet(files.predictors),
        reasons=read_json(files.reasons)["missing"],
        realized=pd.read_parquet(files.realized[0]) if files.realized else None,
        settings=settings,
        predictor_settings=PredictorSettings(**params.predictors),
    )
    write_frame(output.table_6, tables.table_6)
    write_frame(output.table_s5, tables.table_s5)
    write_frame(output.data, tables.data)
    write_json(output.facts, tables.facts)

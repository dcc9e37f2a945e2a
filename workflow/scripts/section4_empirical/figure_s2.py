from pathlib import Path

from dhng.job import job

from dhng.model.parameter_file import load_parameters
from dhng.study.run_data import open_data
from dhng.study.section4_empirical.figure_s2_prediction_errors import prediction_errors

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    parameters = {Path(path).stem: load_parameters(path) for path in snakemake.input.fits}
    prediction_errors(run.series, parameters, snakemake.params.horizon).save(*snakemake.output)

from dhng.job import job

from dhng.files import write_frame
from dhng.study.empirical.estimates import estimate_cells
from dhng.study.empirical.pricing_errors import rmse_cells
from dhng.study.run_files import open_run

SCALES = {"4": ("log",), "5": ("log",), "S1": ("level",), "S2": ("level",), "S4": ("log", "level")}

with job(snakemake):
    sample = snakemake.params.sample
    evaluations = open_run(snakemake.input, sample).evaluations.values()
    for table, output in zip(map(str.upper, snakemake.params.tables), snakemake.output, strict=True):
        if table in SCALES:
            write_frame(output, rmse_cells(table, evaluations, SCALES[table], sample.get("split")))
        else:
            write_frame(output, estimate_cells(table, evaluations))

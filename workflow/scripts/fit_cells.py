from dhng.job import job

from dhng.files import write_frame
from dhng.study.empirical.estimates import estimate_cells
from dhng.study.empirical.pricing_errors import rmse_cells
from dhng.study.run_files import open_run

SCALES = {"4": ("log",), "5": ("log",), "S1": ("level",), "S2": ("level",), "S4": ("log", "level")}

with job(snakemake):
    sample, table = snakemake.params.sample, snakemake.wildcards.table.upper()
    evaluations = open_run(snakemake.input, sample).evaluations.values()
    if table in SCALES:
        cells = rmse_cells(table, evaluations, SCALES[table], sample.get("split"))
    else:
        cells = estimate_cells(table, evaluations)
    write_frame(snakemake.output[0], cells)

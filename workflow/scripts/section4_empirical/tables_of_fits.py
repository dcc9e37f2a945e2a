from pathlib import Path

from dhng.job import job

from dhng.files import write_frame
from dhng.study.run_files import open_run
from dhng.study.section4_empirical.table_3_estimates import estimate_cells
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse_cells

# The tables of pricing errors, and the scales of volatility that each shows. The others have estimates.
SCALES = {"4": ("log",), "5": ("log",), "S1": ("level",), "S2": ("level",), "S4": ("log", "level")}

with job(snakemake):
    sample = snakemake.params.sample
    evaluations = open_run(snakemake.input, sample).evaluations.values()
    for path in snakemake.output:
        table = Path(path).stem.removeprefix("table_").upper()
        if table in SCALES:
            write_frame(path, rmse_cells(table, evaluations, SCALES[table], after=sample.get("split")))
        else:
            write_frame(path, estimate_cells(table, evaluations))

from dhng.job import job

from dhng.files import write_frame
from dhng.study.empirical.summary_statistics import summary_cells
from dhng.study.run_files import open_run

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    cells = summary_cells(
        run.days, run.options, snakemake.params.returns, run.basis, run.panel, run.is_surface
    )
    write_frame(snakemake.output[0], cells)

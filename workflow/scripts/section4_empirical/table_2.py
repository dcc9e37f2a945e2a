from dhng.job import job

from dhng.files import write_frame
from dhng.study.run_data import open_data
from dhng.study.section4_empirical.table_2_summary import summary_cells

with job(snakemake):
    run = open_data(snakemake.input, snakemake.params.sample)
    cells = summary_cells(
        days=run.days,
        options=run.options,
        returns=snakemake.params.returns,
        market=run.basis,
        panel=run.panel,
        is_surface=run.is_surface,
    )
    write_frame(snakemake.output[0], cells)

from pathlib import Path

from dhng.job import job

from dhng.files import write_text
from dhng.report.paper_tables import standalone_table
from dhng.report.scorecard import read_numbers
from dhng.report.templates import Templates

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    cells = read_numbers(files.cells)
    published = read_numbers(files.published)
    templates = Templates(Path(files.layouts).parent)
    write_text(
        snakemake.output[0],
        standalone_table(templates, snakemake.wildcards.table, cells, published, params.settings),
    )

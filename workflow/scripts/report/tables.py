from pathlib import Path

from dhng.job import job

from dhng.errors import InputError
from dhng.files import write_text
from dhng.report.paper_tables import paper_table
from dhng.report.scorecard import read_numbers, score
from dhng.report.table_numbers import numbers_of
from dhng.report.templates import Templates

with job(snakemake):
    files = snakemake.input
    names = snakemake.params.names
    templates = Templates(Path(files.layouts).parent)
    cells = read_numbers(*files.cells)
    card = score(read_numbers(files.published), cells, same_market=names["market"]["is_papers"])
    for path in snakemake.output:
        label = Path(path).stem
        layout = templates.table_layout(label, names | {"config": snakemake.params.quoted})
        numbers = numbers_of(label.removeprefix("table_").upper(), cells, card)
        if not numbers:
            raise InputError(
                f"{label} has no numbers, since none of the estimates that it needs could be made"
            )
        write_text(path, templates.table_file(label, paper_table(layout, numbers, names["compare"])))

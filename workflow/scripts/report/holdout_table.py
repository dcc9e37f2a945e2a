from pathlib import Path

from dhng.job import job

from dhng.files import read_json, write_text
from dhng.report.holdout import holdout_table
from dhng.report.templates import Templates

with job(snakemake):
    names = snakemake.params.names
    templates = Templates(Path(snakemake.input.layouts).parent)
    facts = read_json(snakemake.input.facts)
    context = names | {"config": {"sample": snakemake.params.sample}, "holdout": facts}
    table = holdout_table(templates.table_layout("table_holdout", context), facts, names["compare"])
    write_text(snakemake.output[0], templates.table_file("table_holdout", table))

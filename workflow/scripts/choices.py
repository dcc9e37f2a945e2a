from pathlib import Path

from dhng.job import job

from dhng.documents import load_document
from dhng.files import read_json
from dhng.study.beyond.choices import Effects, declared_choices
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    facts = {Path(path).stem: read_json(path) for path in (*files.facts, files.options_summary)}
    effects = Effects(open_run(files, params.sample), facts, params.settings)
    declared_choices(load_document(files.catalogue), effects, params.defaults).save(*snakemake.output)

from dhng.job import job

from dhng.files import read_json, write_json
from dhng.study.cells import Basis
from dhng.study.exhibit import facts

with job(snakemake):
    absent = facts(Basis("missing", "this run does not quote the second market's"), rows=[])
    write_json(snakemake.output[0], read_json(snakemake.input[0]) if snakemake.input else absent)

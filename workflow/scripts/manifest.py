from pathlib import Path

from dhng.job import job

from dhng.files import write_text

with job(snakemake):
    parts = [Path(name).read_text(encoding="utf-8").partition("\n") for name in snakemake.input.parts]
    write_text(snakemake.output[0], parts[0][0] + "\n" + "".join(rows for _, _, rows in parts))

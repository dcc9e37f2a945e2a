from dhng.job import job, say

from dhng.errors import InputError
from dhng.report.reference import update_numbers

with job(snakemake):
    if changed := snakemake.params.changed:
        raise InputError(
            f"the reference is for the default settings, but this run changes {', '.join(changed)}"
        )
    say(update_numbers(snakemake.params.run, snakemake.params.reference, snakemake.params.market))

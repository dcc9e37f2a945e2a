from dhng.job import job, say

from dhng.report.reference import update_report

with job(snakemake):
    say(update_report(snakemake.params.run, snakemake.params.reference))

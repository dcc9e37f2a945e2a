from dhng.job import job

from dhng.files import write_frame
from dhng.report.estimates import estimates_table
from dhng.report.scorecard import read_numbers, score
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    card = score(read_numbers(files.published), read_numbers(*files.cells), snakemake.params.same_market)
    write_frame(snakemake.output.card, card)
    run = open_run(files, snakemake.params.sample)
    write_frame(snakemake.output.estimates, estimates_table(run.evaluations))

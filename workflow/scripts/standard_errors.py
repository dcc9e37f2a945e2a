from dhng.job import job

from dhng.files import write_json
from dhng.report.scorecard import read_numbers
from dhng.study.cells import Basis
from dhng.study.claims.standard_errors import lambda_errors
from dhng.study.exhibit import facts
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    summary = facts(Basis("missing", "the published errors are of another market"), too_small=0, rows=[])
    if params.compare:
        run = open_run(files, params.sample)
        excess = run.days["total_return"] - run.days["rate"]
        published = read_numbers(files.published)
        cells = read_numbers(*files.cells)
        summary = lambda_errors(published, cells, excess, run.basis, params.seed).facts
    write_json(snakemake.output[0], summary)

from pathlib import Path

from dhng.job import job

from dhng.documents import load_document
from dhng.files import read_frame, read_json, write_json
from dhng.report.scorecard import KEY, read_numbers
from dhng.study.claims.assessment import assess_claims
from dhng.study.claims.evidence import Evidence
from dhng.study.claims.standard_errors import lambda_errors
from dhng.study.printed import printed_numbers
from dhng.study.run_data import open_data

with job(snakemake):
    files = snakemake.input
    output = snakemake.output
    run = open_data(files, snakemake.params.sample)
    cells = read_numbers(*files.cells).set_index(KEY).sort_index()
    evidence = Evidence(
        cells,
        facts={Path(path).stem: read_json(path) for path in files.facts},
        frames={Path(path).stem: read_frame(path) for path in files.frames},
        other_days=run.basis.other_days,
    )
    assess_claims(load_document(files.claims)["claims"], evidence).save(output.table, output.facts)

    printed = printed_numbers(read_numbers(files.published))
    write_json(output.standard_errors, lambda_errors(printed, cells, run.days, run.basis).facts)

from pathlib import Path

from dhng.job import job

import pandas as pd

from dhng.documents import load_document
from dhng.files import read_frame, read_json
from dhng.report.scorecard import KEY, read_numbers
from dhng.study.claims.catalogue import judge_claims, printed_stars
from dhng.study.claims.evidence import Results
from dhng.study.claims.verdicts import Judge
from dhng.study.printed import printed_numbers
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    catalogue = load_document(files.catalogue)
    results = None
    if params.compare:
        printed = printed_numbers(read_numbers(files.published))
        results = Results(
            open_run(files, params.sample),
            read_numbers(*files.cells).set_index(KEY).sort_index(),
            printed,
            printed_stars(catalogue, printed),
            {Path(path).stem: read_json(path) for path in files.facts},
            {
                Path(path).stem: (read_frame if path.endswith(".csv") else pd.read_parquet)(path)
                for path in files.frames
            },
        )
    judge_claims(catalogue, results, Judge(**params.limits)).save(*snakemake.output)

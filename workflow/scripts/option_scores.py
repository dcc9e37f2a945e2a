from dhng.job import job

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.evidence.option_scores import QUOTE_COLUMNS, option_scores
from dhng.study.run_files import open_run

with job(snakemake):
    sample = snakemake.params.sample
    run, passed = (
        open_run(snakemake.input, sample),
        pd.read_parquet(snakemake.input.passed, columns=QUOTE_COLUMNS),
    )
    fits, basis = list(run.evaluations.values()), weakest(run.basis, run.panel)
    exhibit = option_scores(fits, passed, run.days.index, sample["split"], basis)
    exhibit.facts["market"] = snakemake.params.market
    exhibit.save(*snakemake.output)

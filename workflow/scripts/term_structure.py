from dhng.job import job

import pandas as pd

from dhng.study.beyond.term_structure import term_structure_errors
from dhng.study.run_files import open_run

with job(snakemake):
    run, terms = open_run(snakemake.input, snakemake.params.sample), pd.read_parquet(snakemake.input.terms)
    fits = list(run.evaluations.values())
    term_structure_errors(fits, run.days["vix"], terms, **snakemake.params.settings).save(*snakemake.output)

from dhng.job import job

import pandas as pd

from dhng.study.beyond.term_fit import fit_all_horizons
from dhng.study.fits import paper_fit
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    terms = pd.read_parquet(snakemake.input.terms)
    run = open_run(snakemake.input, params.sample)
    (base,) = run.evaluations.values()

    def refit(indices):
        settings = params.estimation | {"start": base.fit}
        return paper_fit(base.name, run.market, None, params.sample, settings, indices)

    fit_all_horizons(base, terms, refit=refit, **params.settings).save(*snakemake.output)

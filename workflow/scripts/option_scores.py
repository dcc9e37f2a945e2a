from dhng.job import job

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.contests import Referee
from dhng.study.evidence.hedging import hedging_errors
from dhng.study.evidence.option_scores import QUOTE_COLUMNS, option_rivals
from dhng.study.run_files import open_run

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    run = open_run(files, params.contests["sample"])
    referee = Referee(run.market, **params.contests)
    passed = pd.read_parquet(files.passed, columns=QUOTE_COLUMNS)
    quotes = passed if len(passed) else run.options.assign(selected=True)
    exhibits = option_rivals(run.evaluations, quotes, referee, weakest(run.basis, run.panel), run.is_surface)
    exhibits["option_scores"].facts["market"] = exhibits["rivals_options"].facts["market"] = params.market
    exhibits["hedging"] = hedging_errors(run.evaluations["dhng_opt_early"], quotes, referee)
    for name, exhibit in exhibits.items():
        exhibit.save(*snakemake.output[name])

from dhng.job import job

from dhng.study.additions.hedging import hedging_errors
from dhng.study.additions.rivals import ForecastScorer, read_quotes
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    scorer = ForecastScorer(run.market, params.returns, params.sample)
    quotes = read_quotes(snakemake.input.passed, run.options)
    hedging_errors(run.evaluations["dhng_opt_early"], quotes, scorer).save(*snakemake.output)

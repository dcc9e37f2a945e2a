from dhng.job import job

from dhng.study.additions.rivals import ForecastScorer, option_rivals, read_quotes
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    scorer = ForecastScorer(run.market, params.returns, params.sample)
    quotes = read_quotes(snakemake.input.passed, run.options)
    rivals = option_rivals(run.evaluations, quotes, scorer, run.is_surface)
    rivals.facts["market"] = params.market
    rivals.save(*snakemake.output)

from dhng.job import job

from dhng.study.additions.rivals import ForecastScorer, vix_rivals
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    scorer = ForecastScorer(run.market, params.returns, params.sample)
    vix_rivals(run.evaluations, scorer).save(*snakemake.output)

from dhng.job import job

import pandas as pd

from dhng.files import read_json
from dhng.study.additions.holdout import holdout_errors, holdout_rivals
from dhng.study.additions.rivals import ForecastScorer, model_pair
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    output = snakemake.output
    run = open_run(files, params.sample)
    scorer = ForecastScorer(run.market, params.returns, params.sample)
    # Held-out options may be later than the sample.
    pair = scorer.filtered_to_the_last_day(model_pair(run.evaluations, "vix_early"))
    points = pd.read_parquet(files.points)
    sources = read_json(files.sources)["sources"]
    published = published_numbers(files.published) if files.published else {}
    holdout_errors(pair, points, sources, published, params.sample["split"]).save(*output.errors)
    holdout_rivals(pair, points, sources, scorer).save(*output.rivals)

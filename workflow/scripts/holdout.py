from dataclasses import replace

from dhng.job import job

import pandas as pd

from dhng.files import read_json, write_frame
from dhng.study.evidence.holdout import holdout_errors
from dhng.study.fits import daily_series
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    files, params, output = snakemake.input, snakemake.params, snakemake.output
    run = open_run(files, params.sample)
    points, sources = pd.read_parquet(files.points), read_json(files.sources)["sources"]
    fits = list(run.evaluations.values())
    if sources:
        # Held-out options may be later than the sample, so the filter goes on to the market's last day.
        end = f"{run.market.index[-1]:%Y-%m-%d}"
        fits = [
            replace(fit, days=daily_series(fit.fit, run.market, None, end, params.returns)) for fit in fits
        ]
    numbers = published_numbers(files.published) if params.is_papers else {}
    table_5 = {(row, column): value for (table, row, column), value in numbers.items() if table == "5"}
    exhibit = holdout_errors(fits, points, sources, table_5, params.sample["split"])
    exhibit.save(output.frame, output.facts)
    write_frame(output.cells, exhibit.frame[["row", "column", "value", "source", "count", "basis", "note"]])

from dhng.job import job

import pandas as pd

from dhng.files import read_json, write_frame
from dhng.study.contests import Referee
from dhng.study.evidence.holdout import holdout_errors, holdout_rivals
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    output = snakemake.output
    run = open_run(files, params.contests["sample"])
    referee = Referee(run.market, **params.contests)
    points = pd.read_parquet(files.points)
    sources = read_json(files.sources)["sources"]
    # Held-out options may be later than the sample.
    chng, dhng = (referee.extended(fit) if sources else fit for fit in run.evaluations.values())
    numbers = published_numbers(files.published) if files.published else {}
    table_2, table_5 = ({key[1:]: value for key, value in numbers.items() if key[0] == name} for name in "25")
    holdout_rivals(dhng, chng, points, sources, table_2, referee).save(*output.rivals)
    exhibit = holdout_errors([chng, dhng], points, sources, table_5, referee.sample["split"])
    exhibit.save(output.frame, output.facts)
    write_frame(output.cells, exhibit.frame[["row", "column", "value", "source", "count", "basis", "note"]])

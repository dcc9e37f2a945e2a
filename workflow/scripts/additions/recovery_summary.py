from dhng.job import job, say

import pandas as pd

from dhng.files import write_frame
from dhng.study.additions.recovery import summarise

with job(snakemake):
    estimates = pd.concat(map(pd.read_csv, snakemake.input.batches), ignore_index=True)
    summary = summarise(estimates, snakemake.params.level)
    write_frame(snakemake.output[0], summary)
    say("recovery on SIMULATED samples:\n" + summary.to_string(index=False, float_format="%.3g"))

from dhng.job import job, say

from dhng.study.run_files import open_run
from dhng.study.simulation.source import estimated_source, save_source

with job(snakemake):
    found = open_run(snakemake.input, snakemake.params.sample).evaluations["dhng_opt_full"]
    source = estimated_source(None if found.basis.kind == "missing" else found.fit.parameters, found.basis)
    if source.parameters is None:
        say(f"Table 1 and Figures 2 to 4 are left empty: {source.basis.note}")
    save_source(snakemake.output[0], source)

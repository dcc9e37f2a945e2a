from dhng.job import job, say

from dhng.study.run_files import open_run
from dhng.study.simulation.source import estimated_source, write_facts

with job(snakemake):
    fits = list(open_run(snakemake.input, snakemake.params.sample).evaluations.values())
    found = next((fit for fit in fits if fit.basis.kind != "missing"), fits[0])
    parameters = None if found.basis.kind == "missing" else found.fit.parameters
    source = estimated_source(found.name.label, parameters, found.basis)
    if source.parameters is None:
        say(f"Table 1 and Figures 2 to 4 are left empty: {source.basis.note}")
    write_facts(snakemake.output[0], source, {})

from dhng.job import job

from dhng.files import write_json
from dhng.study.run_files import open_run
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    evaluations = open_run(snakemake.input, snakemake.params.sample).evaluations
    chosen = evaluations["dhng_opt_full" if snakemake.input.options else "dhng_vix_full"]
    source = SimulationParameters.estimated(chosen.name.label, chosen.fit.parameters, chosen.basis)
    write_json(snakemake.output[0], source.facts())

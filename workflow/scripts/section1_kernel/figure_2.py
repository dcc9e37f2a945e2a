from dhng.job import job

from dhng.files import write_frame, write_json
from dhng.study.section1_kernel.figure_2_kernel import kernel_shapes
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    params = snakemake.params
    source = SimulationParameters.load(snakemake.input.parameters)
    panels, facts = kernel_shapes(
        source.parameters, params.eta, params.settings, params.seed, snakemake.threads
    )
    for name, frame in panels.items():
        write_frame(snakemake.output[name], frame.assign(basis=source.basis.kind))
    write_json(snakemake.output.facts, source.facts(**facts))

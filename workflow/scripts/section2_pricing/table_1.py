from dhng.job import job, say

from dhng.files import write_frame, write_json
from dhng.study.section2_pricing.table_1_approximation import approximation_errors, table_cells, table_facts
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    params = snakemake.params
    output = snakemake.output
    source = SimulationParameters.load(snakemake.input.parameters)
    errors, noise = approximation_errors(
        source.parameters, params.eta, params.settings, params.seed, snakemake.threads
    )
    facts = source.facts(**params.settings, seed=params.seed, **table_facts(errors))
    check = facts["exact_check"]
    if not check["agrees"]:
        say(
            "warning: Table 1's simulated and exact prices differ by up to "
            f"{check['largest_z']:.1f} standard errors; see {output.frame}"
        )
    write_frame(output.cells, table_cells(errors, noise, source.basis))
    write_frame(output.frame, errors.assign(basis=source.basis.kind))
    write_json(output.facts, facts)

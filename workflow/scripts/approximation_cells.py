from dhng.job import job, say

import pandas as pd

from dhng.files import write_frame
from dhng.study.simulation.approximation import approximation_errors, missing_cells, table_cells, table_facts
from dhng.study.simulation.source import load_source, write_facts

with job(snakemake):
    source = load_source(snakemake.input.parameters)
    params = snakemake.params
    if source.parameters is None:
        errors = pd.DataFrame()
        cells = missing_cells(source.basis)
        facts = {}
    else:
        errors, noise = approximation_errors(
            source.parameters, params.eta, params.settings, params.seed, snakemake.threads
        )
        cells = table_cells(errors, noise, source.basis)
        facts = params.settings | {"seed": params.seed} | table_facts(errors)
        if not (check := facts["exact_check"])["agrees"]:
            say(
                "warning: Table 1's simulated and exact prices differ by up to "
                f"{check['largest_z']:.1f} standard errors; see {snakemake.output.frame}"
            )
    write_frame(snakemake.output.cells, cells)
    write_frame(snakemake.output.frame, errors.assign(basis=source.basis.kind))
    write_facts(snakemake.output.facts, source, facts)

from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.simulation.accuracy import accuracy_facts, accuracy_map, without_terms
from dhng.study.simulation.source import published_source, write_facts

with job(snakemake):
    params = snakemake.params
    source = published_source(snakemake.input.parameters)
    frame = pd.DataFrame()
    facts = {}
    if source.parameters is not None:
        errors = accuracy_map(source.parameters, params.eta, params.settings | {"seed": params.seed})
        frame = without_terms(errors)
        facts = {"paths": params.settings["paths"]} | accuracy_facts(errors)
    write_frame(snakemake.output.frame, frame.assign(basis=source.basis.kind))
    write_facts(snakemake.output.facts, source, facts)

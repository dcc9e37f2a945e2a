from pathlib import Path

from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.simulation.return_laws import return_laws
from dhng.study.simulation.source import load_source, write_facts

with job(snakemake):
    source = load_source(snakemake.input.parameters)
    params = snakemake.params
    frames = {}
    facts = {}
    if source.parameters is not None:
        frames, facts = return_laws(
            source.parameters, params.eta, params.settings, params.seed, snakemake.threads
        )
    for path in snakemake.output.frames:
        write_frame(path, frames.get(Path(path).stem, pd.DataFrame()).assign(basis=source.basis.kind))
    for path in snakemake.output.facts:
        write_facts(path, source, facts.get(Path(path).stem, {}))

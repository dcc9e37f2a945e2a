from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.study.run_files import published_numbers
from dhng.study.simulation.laguerre import laguerre_errors
from dhng.study.simulation.source import published_source, write_facts
from dhng.study.simulation.table_check import ROUNDING, check_conventions, published_differences

with job(snakemake):
    params = snakemake.params
    output = snakemake.output
    source = published_source(snakemake.input.parameters)
    errors = pd.DataFrame()
    scenarios = pd.DataFrame({"scenario": []})
    cells = pd.DataFrame()
    if source.parameters is not None:
        errors = laguerre_errors(source.parameters, params.eta, params.laguerre)
        target = published_differences(published_numbers(snakemake.input.published))
        scenarios, cells = check_conventions(source.parameters, target)
    for path, frame in ((output.laguerre, errors), (output.scenarios, scenarios), (output.cells, cells)):
        write_frame(path, frame.assign(basis=source.basis.kind))
    write_facts(output.laguerre_facts, source, {"rows": errors.to_dict("records")})
    check = {"differences": len(cells), "rounding": ROUNDING}
    write_facts(output.facts, source, check | {"scenarios": scenarios.set_index("scenario").to_dict("index")})

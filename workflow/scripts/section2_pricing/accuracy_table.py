from dhng.job import job

from dhng.files import write_json
from dhng.study.section2_pricing.accuracy_map import PATHS, TABLE_DAYS, pricing_errors, worst_errors
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    params = snakemake.params
    source = SimulationParameters.published()
    errors = pricing_errors(source.parameters, params.eta, [1], TABLE_DAYS, params.seed)
    write_json(snakemake.output[0], source.facts(paths=PATHS, rows=worst_errors(errors, source.basis)))

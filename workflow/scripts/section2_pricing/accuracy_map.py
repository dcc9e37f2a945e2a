from dhng.job import job

from dhng.study.exhibit import Exhibit
from dhng.study.section2_pricing.accuracy_map import (
    MAP_DAYS,
    PATHS,
    SIGMA_MULTIPLES,
    TOLERANCE,
    pricing_errors,
)
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    params = snakemake.params
    source = SimulationParameters.published()
    errors = pricing_errors(source.parameters, params.eta, SIGMA_MULTIPLES, MAP_DAYS, params.seed)
    figure = Exhibit(errors.assign(basis=source.basis.kind), source.facts(paths=PATHS, tolerance=TOLERANCE))
    figure.save(*snakemake.output)

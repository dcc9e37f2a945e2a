from dhng.job import job

from dhng.study.section2_pricing.figures_3_4_return_laws import return_laws
from dhng.study.simulation_parameters import SimulationParameters

with job(snakemake):
    params = snakemake.params
    densities, moments = return_laws(
        SimulationParameters.load(snakemake.input.parameters),
        params.eta,
        paths=params.paths,
        days=params.days,
        seed=params.seed,
        threads=snakemake.threads,
    )
    densities.save(*snakemake.output.densities)
    moments.save(*snakemake.output.moments)

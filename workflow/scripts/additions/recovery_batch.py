from dhng.job import job

from dhng.files import write_frame
from dhng.pseudo.state import Planted
from dhng.study.additions.recovery import recover

with job(snakemake):
    settings = snakemake.params.settings
    first_sample = int(snakemake.wildcards.batch) * settings["samples_per_batch"]
    estimates = recover(
        Planted.load(settings["parameters"], settings),
        target=snakemake.wildcards.target,
        days=settings["days"],
        seed=settings["seed"],
        samples=range(first_sample, first_sample + settings["samples_per_batch"]),
        first_eta=snakemake.params.first_eta,
    )
    write_frame(snakemake.output[0], estimates)

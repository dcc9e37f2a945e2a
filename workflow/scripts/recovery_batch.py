from dhng.job import job

from dhng.files import write_frame
from dhng.pseudo.state import Planted
from dhng.study.beyond.recovery import recover

with job(snakemake):
    settings = snakemake.params.settings
    batch = int(snakemake.wildcards.batch)
    planted = Planted.load(snakemake.params.planted["paths"][0], settings)
    samples = range(batch * settings["samples_per_batch"], (batch + 1) * settings["samples_per_batch"])
    target = snakemake.wildcards.target
    first_eta = snakemake.params.first_eta
    estimates = recover(planted, target, settings["days"], settings["seed"], samples, first_eta)
    write_frame(snakemake.output[0], estimates)

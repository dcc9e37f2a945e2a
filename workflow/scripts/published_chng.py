from dhng.job import job

from dhng.model.published import published_parameters
from dhng.study.cells import Basis
from dhng.study.evidence.eta_level import eta_level
from dhng.study.evidence.published_values import filter_published, published_chng, published_options
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    params = snakemake.params
    output = snakemake.output
    run = open_run(snakemake.input, params.sample)
    path = snakemake.input.published
    published = published_numbers(path) if path else {}
    if not published:
        run = run._replace(basis=Basis("missing"))
    chng = published_parameters("chng_opt")
    published_chng(chng, run.days, run.basis, published, params.estimation).save(*output.published_chng)
    filtered = filter_published(run, params.estimation)
    published_options(filtered, published).save(*output.published_options)
    eta_level(run, filtered.get("dhng"), params.sample, params.estimation).save(*output.eta_level)

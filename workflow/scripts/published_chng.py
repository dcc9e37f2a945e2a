from dhng.job import job

from dhng.model.published import published_parameters
from dhng.study.cells import Basis
from dhng.study.evidence.published_chng import published_chng
from dhng.study.run_files import open_run, published_numbers

with job(snakemake):
    params = snakemake.params
    run, published = open_run(snakemake.input, params.sample), published_numbers(snakemake.input.published)
    basis = run.basis if params.is_papers else Basis("missing")
    exhibit = published_chng(published_parameters("chng_opt"), run.days, basis, published, params.estimation)
    exhibit.save(*snakemake.output)

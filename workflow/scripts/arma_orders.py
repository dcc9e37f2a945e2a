from dhng.job import job

from dhng.study.beyond.arma_orders import compare_orders
from dhng.study.fits import paper_fit
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    (base,) = run.evaluations.values()

    def refit(**orders):
        settings = params.estimation | orders | {"start": base.fit}
        return paper_fit(base.name, run.market, run.options, params.sample, settings)

    compare_orders(base.fit, base.basis, refit, params.orders).save(*snakemake.output)

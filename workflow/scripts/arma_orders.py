from dhng.job import job

from dhng.study.beyond.arma_orders import compare_orders
from dhng.study.cells import Basis
from dhng.study.fits import paper_fit
from dhng.study.run_files import open_run

with job(snakemake):
    params = snakemake.params
    run = open_run(snakemake.input, params.sample)
    (base,) = run.evaluations.values()

    def refit(**orders):
        settings = params.estimation | orders | {"start": base.fit}
        return paper_fit(base.name, run.market, run.options, params.sample, settings)

    is_skipped = run.is_surface and not params.on_surface
    basis = (
        Basis("missing", "on a surface's options, it needs beyond.arma_on_surface")
        if is_skipped
        else base.basis
    )
    compare_orders(base.fit, basis, refit, params.orders).save(*snakemake.output)

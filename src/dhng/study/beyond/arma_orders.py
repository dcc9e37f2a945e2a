"""Whether an AR(1) is enough for log eta: DHNG fitted again with longer ARMA models."""

from collections.abc import Callable, Sequence
from typing import Any

from scipy import stats

from dhng.estimation.results.filtered_model import log_errors
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import Unavailable, if_converged

COLUMNS = ("order", "parameters", "loglik", "gain", "p_value", "bic", "rmse", "autocorrelation")


def order_name(ar: int, ma: int) -> str:
    return f"ARMA({ar},{ma})" if ma else f"AR({ar})"


def compare_orders(
    base: Fit | Unavailable,
    basis: Basis,
    refit: Callable[..., Fit | Unavailable],
    orders: Sequence[Sequence[int]],
) -> Exhibit:
    """Compare ARMA orders for log eta. `refit` fits the data of `base` under other settings."""
    if basis.kind == "simulated":
        basis = Basis("missing", "simulated prices follow an AR(1) by construction")
    if basis.kind == "missing" or not isinstance(base, Fit):
        return table_exhibit([], COLUMNS, basis, best=None)
    own = (base.model.settings.ar_order, base.model.settings.ma_order)
    fits = {
        (ar, ma): base if (ar, ma) == own else refit(ar_order=ar, ma_order=ma)
        for ar, ma in dict.fromkeys([(1, 0), *map(tuple, orders)])
    }
    rows = [{"order": order_name(*order)} | _row(fit, fits[1, 0], basis) for order, fit in fits.items()]
    best = min((row for row in rows if "bic" in row), key=lambda row: row["bic"])
    return table_exhibit(rows, COLUMNS, basis, best=best["order"])


def _row(fit: Fit | Unavailable, first_order: Fit | Unavailable, basis: Basis) -> dict[str, Any]:
    if isinstance(fit := if_converged(fit), Unavailable):
        return described(Basis("missing", fit.reason))
    assert fit.estimation is not None
    count = fit.estimation.free_parameters
    errors = log_errors(fit.fitted).groupby(fit.fitted["date"]).mean()
    row = {
        "parameters": count,
        "loglik": fit.loglik,
        "bic": fit.bic,
        "rmse": fit.rmse,
        "autocorrelation": errors.autocorr(),
    }
    if isinstance(first_order, Fit) and first_order.estimation and fit is not first_order:
        row["gain"] = gain = fit.loglik - first_order.loglik
        row["p_value"] = stats.chi2.sf(2 * gain, count - first_order.estimation.free_parameters)
    return row | described(basis)

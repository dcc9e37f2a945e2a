"""The level of eta under each fit of DHNG, and what moves it.

E[eta] is the mean of the fitted process, to which long options revert. It need not be the mean of the
filtered path. Prices fix eta times the variance h, so whatever raises the GARCH's level lowers eta's.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dhng.calendar import as_days
from dhng.checks.quote_terms import is_monthly
from dhng.estimation.results.fit import Fit
from dhng.settings.market import PAPER_MARKET
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import Unavailable, if_converged, paper_fit
from dhng.study.run_files import Run

_ESTIMATES = ("omega", "beta", "alpha", "gamma", "eta")
COLUMNS = (
    *("fit", "label", "first", "last", *_ESTIMATES, "eta_se"),
    *("path_mean", "weighted_mean", "volatility", "rmse", "loglik_change"),
)


def eta_level(
    run: Run, published: Evaluation | None, sample: Mapping[str, str], estimation: Mapping[str, Any]
) -> Exhibit:
    """Set the run's fits beside the `published` values, and beside refits that each change one thing.

    `weighted_mean` weights each day's eta by its h, `volatility` is the root of the mean h in percent a year,
    and `loglik_change` is what holding omega costs.
    """
    own, early, vix = (run.evaluations[f"dhng_{name}"] for name in ("opt_full", "opt_early", "vix_full"))
    if (
        run.options is None
        or published is None
        or not isinstance(published.fit, Fit)
        or not isinstance(own.fit, Fit)
    ):
        return table_exhibit([], COLUMNS, Basis("missing", "this needs a fit to the S&P 500's real options"))
    held = {**estimation["fixed"], "omega": published.fit.parameters.omega}
    changes = {"omega": "free", "fixed": held, "start": own.fit}
    omega_held = paper_fit(own.name, run.market, run.options, sample, {**estimation, **changes})
    options = run.options[is_monthly(as_days(run.options["expiry"]), PAPER_MARKET.exchange)]
    monthly = paper_fit(own.name, run.market, options, sample, {**estimation, "start": own.fit})
    same_years = paper_fit(vix.name, run.market.loc[own.days.index], None, sample, estimation)
    rows = [
        _row("published", "Published values, on these options", published.fit, published.basis),
        _row("options", "Fitted to these options", own.fit, own.basis),
        _row("omega_held", "The same, with the first row's omega", omega_held, own.basis, own.fit.loglik),
        _row("monthly", "Fitted to their monthly expiries", monthly, own.basis),
        _row("options_early", "Fitted to the options up to the split", early.fit, early.basis),
        _row("vix_same_years", "Fitted to the VIX of the options' years", same_years, own.basis),
        _row("vix", "Fitted to the VIX of the whole sample", vix.fit, vix.basis),
    ]
    return table_exhibit(rows, COLUMNS, own.basis)


def _row(
    name: str, label: str, fit: Fit | Unavailable, basis: Basis, loglik: float = np.nan
) -> dict[str, Any]:
    row: dict[str, Any] = {"fit": name, "label": label}
    if isinstance(fit := if_converged(fit), Unavailable):
        return row | described(Basis("missing", fit.reason))
    days = fit.filtered
    return {
        **row,
        "first": days.index[0].year,
        "last": days.index[-1].year,
        **fit.estimates["estimate"][list(_ESTIMATES)].to_dict(),
        "eta_se": fit.estimates.loc["eta", "standard_error"],
        "path_mean": days["eta"].mean(),
        "weighted_mean": np.average(days["eta"], weights=days["h"]),
        "volatility": 100 * np.sqrt(fit.parameters.year_days * days["h"].mean()),
        "rmse": fit.rmse,
        "loglik_change": fit.loglik - loglik,
        **described(basis),
    }

"""The level of eta in DHNG's fit to options, beside the published estimates and two other fits.

Eta has two levels: the mean of its filtered path, and its long-run mean, to which the model's long options
revert. Prices fix only eta times the variance h, so a parameter that lowers h, such as omega, raises both
levels. Their ratio shows whether a change has done more than that.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dhng.estimation.results.fit import Fit
from dhng.study.additions.published_estimates import filter_published
from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import paper_fit
from dhng.study.run_data import FitName
from dhng.study.run_files import Run

_ESTIMATES = ["omega", "beta", "alpha", "gamma", "eta"]
COLUMNS = (
    "fit",
    "label",
    "first",
    "last",
    *_ESTIMATES,
    "eta_se",
    "path_mean",
    "eta_over_path_mean",
    "volatility",
    "rmse",
    "loglik_change",
)


def eta_level(run: Run, sample: Mapping[str, str], estimation: Mapping[str, Any]) -> Exhibit:
    """Tabulate the long-run mean `eta` and the `path_mean` under each fit that converges.

    `volatility` is the root of the mean h in percent a year, and `loglik_change` is what holding omega costs.
    """
    own = run.evaluations["dhng_opt_full"]
    published = filter_published("dhng", run, estimation)
    rows = [
        _row("published", "The published estimates, on these options", published, own.basis),
        _row("options", "Fitted to these options", own.fit, own.basis),
    ]

    held = {**estimation["fixed"], "omega": published.parameters.omega}
    with_held_omega = {**estimation, "omega": "free", "fixed": held, "start": own.fit}
    # The standard errors would double the time of this fit.
    fit = paper_fit(own.name, run.market, run.options, sample, with_held_omega, standard_errors=False)
    if fit.converged:
        row = _row("omega_held", "Fitted to these options, with ω held as in the first row", fit, own.basis)
        rows.append(row | {"loglik_change": fit.loglik - own.fit.loglik})

    same_years = run.market.loc[own.days.index]
    if same_years["vix"].notna().all():
        fit = paper_fit(FitName("dhng", "vix", "full"), same_years, None, sample, estimation)
        if fit.converged:
            rows.append(_row("vix_same_years", "Fitted to the VIX of the same years", fit, own.basis))
    return table_exhibit(rows, COLUMNS, own.basis)


def _row(name: str, label: str, fit: Fit, basis: Basis) -> dict[str, Any]:
    days = fit.filtered
    estimates = fit.estimates
    return {
        "fit": name,
        "label": label,
        "first": days.index[0].year,
        "last": days.index[-1].year,
        **estimates.loc[_ESTIMATES, "estimate"],
        "eta_se": estimates.loc["eta", "standard_error"],
        "path_mean": days["eta"].mean(),
        "eta_over_path_mean": estimates.loc["eta", "estimate"] / days["eta"].mean(),
        "volatility": 100 * np.sqrt(fit.parameters.year_days * days["h"].mean()),
        "rmse": fit.rmse,
        **described(basis),
    }

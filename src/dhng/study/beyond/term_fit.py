"""What changes when DHNG is fitted to the volatility indices of all horizons at once."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis
from dhng.study.empirical.pricing_errors import rmse
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import Unavailable, if_converged

_ESTIMATES = ("lambda", "persistence_p", "eta", "phi", "sigma", "sigma_e", "rho")
COLUMNS = ("fit", *_ESTIMATES, "rmse")


def fit_all_horizons(
    base: Evaluation,
    terms: pd.DataFrame,
    horizons: Mapping[str, int],
    refit: Callable[[pd.DataFrame], Fit | Unavailable],
    fewest_days: int,
) -> Exhibit:
    """Fit DHNG to indices of all horizons, by `refit`, and compare it with `base`, the fit to one."""
    if base.basis.kind == "simulated":
        reason = "the market is simulated, and is not fitted to real volatility indices"
        return table_exhibit([], COLUMNS, Basis("missing", reason), indices=[])
    if not isinstance(base.fit, Fit):
        return table_exhibit([], COLUMNS, base.basis, indices=[])
    terms = terms.reindex(base.days.index)
    own = base.fit.model.settings.vix_horizon
    others = {
        days: name for name, days in horizons.items() if name in terms and terms[name].count() >= fewest_days
    }
    if not others.keys() - {own}:
        reason = "the data has no volatility index of another horizon"
        return table_exhibit([], COLUMNS, Basis("missing", reason), indices=[])
    names = dict(sorted((others | {own: "vix"}).items()))
    indices = terms.assign(vix=base.days["vix"])[list(names.values())].set_axis(list(names), axis=1)
    labels = {days: name.upper() for days, name in names.items()}
    rows = [
        {"fit": name} | _row(fit, indices, labels, base.basis)
        for name, fit in (("VIX alone", base.fit), ("all horizons", refit(indices)))
    ]
    return table_exhibit(rows, COLUMNS, base.basis, indices=list(labels.values()))


def _row(
    fit: Fit | Unavailable, indices: pd.DataFrame, labels: Mapping[int, str], basis: Basis
) -> dict[str, Any]:
    if isinstance(fit := if_converged(fit), Unavailable):
        return {"rmse": {}} | described(Basis("missing", fit.reason))
    levels = Tracker(fit.model, fit.filtered).index_levels
    errors = {label: rmse(indices[horizon], levels(horizon), "log") for horizon, label in labels.items()}
    return fit.estimates["estimate"].reindex(_ESTIMATES).to_dict() | {"rmse": errors} | described(basis)

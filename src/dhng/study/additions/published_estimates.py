"""The paper's estimates from options, put to this run's data with nothing fitted."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dhng.estimation import api
from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.engine.error_fit import concentrated_loglik
from dhng.estimation.results.fit import Fit
from dhng.model.published import published_errors, published_parameters
from dhng.settings.estimation import Settings
from dhng.study.cells import Basis, weakest
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import observe_market, option_series
from dhng.study.partitions import partitions
from dhng.study.run_files import Run
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse

COLUMNS = ("table", "row", "column", "value", "published")
_FILTER_SETTINGS = ("first_variance", "vix_horizon", "score", "quadrature")


def published_estimates(
    run: Run, published: Mapping[tuple[str, str, str], float], estimation: Mapping[str, Any]
) -> Exhibit:
    """Compute cells of the paper's tables from its own estimates, beside the `published` cells.

    CHNG[Opt] has a constant eta, so its errors in the VIX need no options.
    """
    rows: list[dict[str, Any]] = []
    basis = run.basis
    if run.days["vix"].notna().any():
        rows += _chng_on_the_vix(run, estimation)
    if run.panel is not None and run.panel.kind != "simulated":
        basis = weakest(basis, run.panel)
        rows += _on_options("chng", run, estimation, basis)
        rows += _on_options("dhng", run, estimation, basis)
    for row in rows:
        # A likelihood is a sum over days, so one over other days cannot stand beside the paper's.
        if not (row["row"].startswith("loglik") and run.basis.other_days):
            row["published"] = published[row["table"], row["row"], row["column"]]
    return table_exhibit(rows, COLUMNS, basis)


def filter_published(model: str, run: Run, estimation: Mapping[str, Any]) -> Fit:
    """Filter the years that have options, at the published estimates of "chng" or "dhng" from options."""
    days = run.days.loc[str(run.quoted.min().year) : str(run.quoted.max().year)]
    data = observe_market(days, estimation["returns"], options=run.options)
    settings = Settings(**{key: estimation[key] for key in _FILTER_SETTINGS})
    name = f"{model}_opt"
    return api.filter_checked(published_parameters(name), data, model, settings, **published_errors(name))


def _chng_on_the_vix(run: Run, estimation: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    parameters = published_parameters("chng_opt")
    data = observe_market(run.days, estimation["returns"])
    settings = Settings(first_variance=estimation["first_variance"])
    fit = api.filter_checked(parameters, data, "chng", settings)
    days = fit.filtered
    vix = run.days["vix"]
    model_vix = Tracker(fit.model, days, fit.history.calendar).index_levels(estimation["vix_horizon"])
    values = {
        ("4", "vix"): rmse(vix, model_vix, "log"),
        ("S1", "vix"): rmse(vix, model_vix, "level"),
        ("3", "loglik_r"): days["loglik_returns"].sum(),
        # As in Table 3, only the spread of these errors is fitted.
        ("3", "loglik_vix"): concentrated_loglik(np.log(vix / model_vix).dropna(), fit.model.error_law),
    }
    for (table, row), value in values.items():
        yield {"table": table, "row": row, "column": "chng_opt", "value": value, **described(run.basis)}


def _on_options(
    model: str, run: Run, estimation: Mapping[str, Any], basis: Basis
) -> Iterator[dict[str, Any]]:
    fit = filter_published(model, run, estimation)
    priced = option_series(fit, fit.filtered.assign(vix=run.days["vix"]), run.options)
    for row, group in partitions(priced):
        if len(group):
            yield {
                "table": "4",
                "row": row,
                "column": f"{model}_opt",
                "value": rmse(group["implied_vol"], group["model_vol"], "log"),
                **described(basis),
            }

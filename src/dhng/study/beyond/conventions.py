"""How the fits to the VIX move when one convention that the paper leaves open is changed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.estimation.engine.history import filter_history
from dhng.estimation.results.filtered_model import log_rmse
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.update import filter_on
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, noted, overall, table_exhibit
from dhng.study.fits import Unavailable, days_after, if_converged, paper_fit, year_days_of

CONVENTIONS = (
    *("first_eta", "omega", "returns", "horizon", "first_variance"),
    *("zero_rate", "day_count", "gaps", "restart"),
)
_FOR_OPTIONS = ("first_eta", "omega", "first_variance")
_ESTIMATES = ("lambda", "omega", "eta", "phi", "sigma", "persistence_p")
COLUMNS = (
    *("convention", "label", "model", *_ESTIMATES, "loglik_returns", "loglik_vix", "rmse", "rmse_out"),
    *("zeta", "first_eta", "loglik", "loglik_change"),
)
_FIRST_ETAS = {"estimated": "first eta estimated", "zeta": "first eta at exp(zeta)", 1: "first eta at 1"}


class Variant(NamedTuple):
    """Unless `refit`, it has the baseline's estimates."""

    convention: str
    label: str
    market: pd.DataFrame
    estimation: Mapping[str, Any]
    refit: bool = True


def variants(
    market: pd.DataFrame, estimation: Mapping[str, Any], rate_days: float | None
) -> Iterator[Variant]:
    """Yield the variants that each differ in one way from the run's own settings."""

    def setting(convention: str, key: str, labels: Mapping[Any, str]) -> Variant:
        value = next(value for value in labels if value != estimation[key])
        return Variant(convention, labels[value], market, {**estimation, key: value})

    for start, label in _FIRST_ETAS.items():
        if start != estimation.get("first_eta", "zeta"):
            yield Variant("first_eta", label, market, {**estimation, "first_eta": start})
    yield setting("omega", "omega", {"zero": "omega fixed at 0", "free": "omega estimated"})
    if not np.allclose(market["price_return"], market["total_return"], equal_nan=True):
        yield setting("returns", "returns", {"price": "price returns", "total": "total returns"})
    year = year_days_of(market)
    month = year // 12
    yield setting("horizon", "vix_horizon", {days: f"{days}-day VIX horizon" for days in (month, month + 1)})
    starts = {"stationary": "first variance stationary", "sample": "first variance from the sample"}
    yield setting("first_variance", "first_variance", starts)
    yield Variant("zero_rate", "zero interest rate", market.assign(rate=0.0), estimation)
    elapsed = market.index.to_series().diff().dt.days.fillna(1)
    accrued = market.assign(rate=market["rate"] * (rate_days or year) * elapsed / 360)
    yield Variant("day_count", "interest on actual days over 360", accrued, estimation)
    carried = market["vix_carried"]
    dropped = market.assign(vix=market["vix"].mask(carried))
    yield Variant(
        "gaps", f"VIX gaps dropped ({carried.sum()} days)", dropped, estimation, bool(carried.any())
    )
    yield Variant("restart", "filter restarted after the split", market, estimation, refit=False)


def convention_effects(
    fits: Mapping[str, Evaluation],
    market: pd.DataFrame,
    sample: Mapping[str, str],
    estimation: Mapping[str, Any],
    rate_days: float | None = None,
    conventions: Sequence[str] = CONVENTIONS,
    options: pd.DataFrame | None = None,
) -> Exhibit:
    """Refit with one convention changed at a time. `fits`, the run's own to the VIX, are the baseline.

    Only the full fits are repeated, each from the baseline's estimates. Where `fits` also has DHNG's fit to
    real `options`, as for a market with no index, the facts have `option_rows` with a few refits of that.
    """
    days = market.loc[sample["start"] : sample["end"]]
    chosen = [Variant("baseline", "baseline", days, estimation, refit=False)]
    chosen += [found for found in variants(days, estimation, rate_days) if found.convention in conventions]
    option_rows = []
    if (own := fits.get("dhng_opt_full")) and own.basis.kind in ("real", "proxy"):
        few = [variant for variant in chosen if variant.convention in ("baseline", *_FOR_OPTIONS)]
        option_rows = [_row(own, variant, sample, options) for variant in few]
    rows = []
    for variant in chosen:
        for model in ("dhng",) if variant.convention == "first_eta" else ("chng", "dhng"):
            row = _row(fits[f"{model}_vix_full"], variant, sample)
            if variant.convention in ("baseline", "restart") and row["basis"] != "missing":
                row |= _out_of_sample(fits[f"{model}_vix_early"], variant, Basis(row["basis"], row["note"]))
            rows.append(row)
    basis = overall(Basis(row["basis"], row["note"]) for row in rows)
    basis = basis if basis.kind == "missing" else fits["dhng_vix_full"].market
    return table_exhibit(rows, COLUMNS, basis, option_rows=option_rows)


def _row(
    own: Evaluation, variant: Variant, sample: Mapping[str, str], options: pd.DataFrame | None = None
) -> dict[str, Any]:
    row = {"convention": variant.convention, "label": variant.label, "model": own.name.label}
    if isinstance(baseline := own.fit, Unavailable):
        return row | described(own.basis)
    fit: Fit | Unavailable = baseline
    if variant.refit:
        fit = paper_fit(own.name, variant.market, options, sample, {**variant.estimation, "start": baseline})
    if isinstance(fit := if_converged(fit), Unavailable):
        return row | described(Basis("missing", fit.reason))
    estimates = fit.estimates["estimate"].rename({"phi_1": "phi"})
    return {
        **row,
        **estimates.reindex([*_ESTIMATES, "zeta"]).to_dict(),
        "first_eta": fit.filtered["eta"].iloc[0] if fit.model.is_dynamic else None,
        "loglik_returns": fit.filtered["loglik_returns"].sum(),
        f"loglik_{fit.target}": fit.filtered["loglik_prices"].sum(),
        "loglik": fit.loglik,
        "loglik_change": fit.loglik - baseline.loglik,
        "rmse": fit.rmse,
        **described(own.basis),
    }


def _out_of_sample(early: Evaluation, variant: Variant, in_sample: Basis) -> dict[str, Any]:
    """Score the later days. The filter goes on, or restarts from its first variance and exp(zeta)."""

    def lacking(reason: str) -> dict[str, Any]:
        return described(noted(in_sample, f"out of sample: {reason}"))

    if isinstance(fit := early.fit, Unavailable):
        return lacking(fit.reason)
    if (data := days_after(fit, variant.market, variant.estimation["returns"])) is None:
        return lacking("there are no days after the split")
    if variant.convention == "restart":
        history = filter_history(fit.model, data, fit.first_variance, np.zeros_like(fit.history.next_state))
    else:
        history = filter_on(fit, data)
    if history.prices["model_vol"].isna().any():
        return lacking("eta ran away")
    return {"rmse_out": log_rmse(history.prices)} | described(early.market)

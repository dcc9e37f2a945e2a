"""Figures 5, 6, 7 and S.2: the filtered eta, and how the models track the market.

Each has a half from the fits to the VIX and a half from the fits to options. Either can be missing.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.results.fit import Fit
from dhng.model.garch import expected_variances
from dhng.model.parameters import Parameters
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, facts, overall

Half = tuple[pd.DataFrame, dict[str, Any]]
Fits = Mapping[str, Evaluation]

_TARGETS = {"vix": "vix", "options": "opt"}
_MODELS = ("chng", "dhng")


def eta_paths(fits: Fits, quoted: pd.Series, model_free: pd.Series) -> Exhibit:
    """Figure 5. `quoted` has the dates with options, and `model_free` is Figure S.1's ratio."""

    def half(source: str) -> Half:
        eta = _informed(_fit(fits, "dhng", source), quoted)["eta"]
        numbers = {"min": eta.min(), "max": eta.max(), "share_below_one": (eta < 1).mean()}
        return eta.rename_axis("date").reset_index(), numbers

    frame, summary = _halves(half, lambda source: _fit(fits, "dhng", source).basis)
    both = pd.DataFrame(columns=list(_TARGETS), index=pd.DatetimeIndex([]), dtype=float)
    if len(frame):
        both = np.log(frame.pivot(index="date", columns="source", values="eta").reindex(columns=both.columns))
    monthly = pd.concat([both["vix"].resample("ME").last(), np.log(model_free)], axis=1, join="inner")
    numbers = {"correlation": both.corr().iloc[0, 1], "model_free_correlation": monthly.corr().iloc[0, 1]}
    return Exhibit(
        frame, facts(Basis(summary["basis"], summary["note"]), series=summary["series"], **numbers)
    )


def model_against_market(fits: Fits) -> Exhibit:
    """Figure 6: the VIX, and each day's mean implied volatility, in percent."""

    def half(source: str) -> Half:
        parts = {model: _volatilities(_fit(fits, model, source), source) for model in _MODELS}
        return pd.concat(parts, names=["model", "date"]).reset_index(), {}

    return _halves(half, lambda source: _pricing_basis(fits, source))


def overview(fits: Fits) -> Exhibit:
    """Tabulate the volatility index, both models' values of it and DHNG's eta.

    Without fits to an index, each day's mean implied volatility stands in, if `fits` has real options.
    """
    source = "vix"
    if _pricing_basis(fits, "vix").kind == "missing" and "dhng_opt_full" in fits:
        source = "options" if _pricing_basis(fits, "options").kind in ("real", "proxy") else "vix"
    basis = _pricing_basis(fits, source)
    frame = pd.DataFrame(index=pd.DatetimeIndex([]), columns=["vix", "eta", *_MODELS], dtype=float)
    if basis.kind != "missing":
        pairs = {model: _volatilities(_fit(fits, model, source), source) for model in _MODELS}
        frame = pd.DataFrame({"vix": pairs["dhng"]["market_vol"]}).assign(
            eta=_fit(fits, "dhng", source).days["eta"], **{m: pair["model_vol"] for m, pair in pairs.items()}
        )
    return Exhibit(frame, facts(basis, source=source))


def error_autocorrelations(fits: Fits, lags: int) -> Exhibit:
    """Figure 7: of the log VIX error and each day's mean log option error, with bands of 2 / sqrt(days)."""

    def half(source: str) -> Half:
        parts = {}
        numbers: dict[str, Any] = {}
        for model in _MODELS:
            fit = _fit(fits, model, source)
            errors = fit.vix_errors if source == "vix" else fit.option_errors.groupby(level=0).mean()
            values = autocorrelations(errors.reindex(fit.days.index).to_numpy(), lags)
            band = 2 / np.sqrt(errors.size)
            parts[model] = pd.DataFrame({"autocorrelation": values, "band": band}, np.arange(1, lags + 1))
            outside = pd.Series(np.abs(values) > band)[~np.isnan(values)].mean()
            numbers |= {f"{model}_first": values[0], f"{model}_outside": outside}
        return pd.concat(parts, names=["model", "lag"]).reset_index(), numbers

    return _halves(half, lambda source: _pricing_basis(fits, source), lags=lags)


def autocorrelations(values: Floats, lags: int) -> Floats:
    """Compute autocorrelations at 1 to `lags` sessions. A lag without a pair of values gives NaN."""
    present = ~np.isnan(values)
    centred = np.where(present, values - values[present].mean(), 0.0)
    sums = [
        centred[lag:] @ centred[:-lag] if (present[lag:] & present[:-lag]).any() else np.nan
        for lag in range(1, lags + 1)
    ]
    return np.array(sums) / (centred @ centred)


def prediction_errors(fits: Fits, quoted: pd.Series, horizon: int) -> Exhibit:
    """Figure S.2: the error of the GARCH volatility forecast, against log eta on the day it was made."""

    def half(source: str) -> Half:
        evaluation = _fit(fits, "dhng", source)
        assert isinstance(evaluation.fit, Fit)
        ahead = variance_forecasts(evaluation.fit.parameters, evaluation.days["h"], horizon)
        volatility = 100 * np.sqrt(evaluation.fit.parameters.year_days * ahead)
        frame = pd.DataFrame({"log_eta": np.log(_informed(evaluation, quoted)["eta"])})
        frame = frame.assign(error=volatility["outcome"] - volatility["forecast"]).dropna()
        return frame.rename_axis("date").reset_index(), {"correlation": frame.corr().iloc[0, 1]}

    return _halves(half, lambda source: _fit(fits, "dhng", source).basis, horizon=horizon)


def variance_forecasts(parameters: Parameters, h: pd.Series, horizon: int) -> pd.DataFrame:
    """Average h over the next `horizon` days, as expected and as it turned out. `h` is the next day's."""
    forecast = expected_variances(parameters, h, horizon).mean(axis=1)
    return pd.DataFrame({"forecast": forecast, "outcome": h.rolling(horizon).mean().shift(1 - horizon)})


def _halves(half: Callable[[str], Half], basis_of: Callable[[str], Basis], **shared: Any) -> Exhibit:
    bases = {source: basis_of(source) for source in _TARGETS}
    frames = []
    series = {}
    for source, basis in bases.items():
        series[source] = described(basis)
        if basis.kind != "missing":
            frame, numbers = half(source)
            frames.append(frame.assign(source=source))
            series[source] |= numbers
    joined = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame({"source": []})
    return Exhibit(joined, facts(overall(bases.values()), series=series, **shared))


def _fit(fits: Fits, model: str, source: str) -> Evaluation:
    return fits[f"{model}_{_TARGETS[source]}_full"]


def _pricing_basis(fits: Fits, source: str) -> Basis:
    pair = [_fit(fits, model, source) for model in _MODELS]
    return weakest(*(fit.basis if source == "vix" else fit.option_basis for fit in pair))


def _informed(evaluation: Evaluation, quoted: pd.Series) -> pd.DataFrame:
    """Find the days on which eta has prices to follow. In a month without options it only drifts."""
    days = evaluation.days
    if evaluation.name.target == "vix":
        return days
    days = days.loc[quoted.min() : quoted.max()]
    return days[days.index.to_period("M").isin(pd.DatetimeIndex(quoted).to_period("M"))]


def _volatilities(evaluation: Evaluation, source: str) -> pd.DataFrame:
    if source == "vix":
        pair = evaluation.days[["vix", "model_vix"]].dropna()
    else:
        priced = evaluation.options.dropna(subset="model_vol")
        pair = 100 * priced.groupby("date")[["implied_vol", "model_vol"]].mean()
    return pair.set_axis(["market_vol", "model_vol"], axis=1)

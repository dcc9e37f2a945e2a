"""What a fit holds, and the numbers that follow from it. Summaries, forecasts and plots build on this."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.checks.dates import as_dates
from dhng.errors import InputError
from dhng.estimation.engine.filter import Model
from dhng.estimation.engine.history import History
from dhng.estimation.engine.likelihood import Estimation, reported_values
from dhng.model.parameters import Parameters

Date: TypeAlias = str | datetime.date | None
State: TypeAlias = dict[str, Any]

_MODEL_NAMES = {"hng": "Heston-Nandi GARCH", "chng": "CHNG", "auxiliary": "Auxiliary", "dhng": "DHNG"}
_DATA_NAMES = {
    "returns": "returns",
    "vix": "returns and a volatility index",
    "options": "returns and options",
}


def check_level(level: float) -> None:
    if not (isinstance(level, Real) and 0 < level < 1):
        raise InputError(f"level must be between 0 and 1, such as 0.95 for 95%, not {level!r}")


def log_errors(prices: pd.DataFrame) -> pd.Series:
    """Compute each pricing error: the log of the market's volatility less the log of the model's."""
    return np.log(prices["market_vol"] / prices["model_vol"])


def log_rmse(prices: pd.DataFrame) -> float:
    return 100 * rms(log_errors(prices))


@dataclass(frozen=True, repr=False, eq=False)
class FilteredModel:
    """A model with its filtered history. `Fit` describes the fields."""

    model: Model
    estimation: Estimation | None
    history: History
    simulated: bool = False

    @property
    def target(self) -> str:
        """What was observed besides returns: "vix", "options", or only "returns"."""
        return self.history.target

    @property
    def first_variance(self) -> float:
        """The variance of the first return."""
        return self.history.first_variance

    @property
    def returns_in_percent(self) -> bool:
        """Whether the returns were given in percent."""
        return self.history.returns_in_percent

    @property
    def parameters(self) -> Parameters:
        """The estimates, or the values given, in the form that the pricing functions take."""
        return self.model.parameters

    @property
    def model_name(self) -> str:
        """The model's name, such as "DHNG" or "DHNG with ARMA(1, 1)"."""
        name = _MODEL_NAMES[self.model.method]
        orders = (len(self.parameters.ar), len(self.parameters.theta))
        return f"{name} with ARMA{orders}" if self.model.is_dynamic and orders != (1, 0) else name

    @property
    def data_name(self) -> str:
        """The kind of data that the model was fitted to or filtered on, in words."""
        if self.target == "vix" and len(horizons := np.unique(self.fitted["days"])) > 1:
            return f"returns and volatility indices of {', '.join(map(str, horizons))} days"
        return _DATA_NAMES[self.target]

    @property
    def converged(self) -> bool:
        """Whether the parameters were estimated, and at a confirmed maximum of the likelihood."""
        return self.estimation is not None and self.estimation.converged

    @property
    def estimates(self) -> pd.DataFrame:
        """The `estimate` and `standard_error` of each daily parameter, of E[eta] and of the persistences."""
        values = pd.Series(reported_values(self.model, self.target))
        errors = pd.Series(self.estimation.standard_errors if self.estimation else {}, dtype=float)
        return pd.DataFrame({"estimate": values, "standard_error": errors.reindex(values.index)})

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of the `estimates` that have a standard error.

        Some follow from the others, so it is singular. A fit saved in format 1 kept only the diagonal,
        and the rest is NaN.
        """
        errors = self.estimates["standard_error"].dropna()
        diagonal = {name: {name: error**2} for name, error in errors.items()}
        stored = self.estimation.covariance if self.estimation else {}
        return pd.DataFrame(stored or diagonal, errors.index, errors.index, dtype=float)

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Compute each estimate's `lower` and `upper` bound at `level`, from the normal law."""
        check_level(level)
        estimates = self.estimates
        reach = NormalDist().inv_cdf((1 + level) / 2) * estimates["standard_error"]
        return pd.DataFrame({"lower": estimates["estimate"] - reach, "upper": estimates["estimate"] + reach})

    @property
    def filtered(self) -> pd.DataFrame:
        """Each day's log `return`, annual `rate`, next day's variance `h`, `eta` and `score`.

        `loglik_returns` and `loglik_prices` are the day's log-likelihoods.
        """
        return self.history.days

    @property
    def fitted(self) -> pd.DataFrame:
        """Each observed price's `market_vol` and `model_vol`, in percent a year."""
        return self.history.prices

    @property
    def residuals(self) -> pd.DataFrame:
        """Each day's standardised `return` and `score`, which the model takes for standard normal.

        `pricing_error` is the day's mean of log market volatility less log model volatility.
        """
        days = self.filtered
        prices = self.fitted
        h = days["h"].shift(fill_value=self.first_variance)
        surprise = (
            days["return"] - days["rate"] / self.parameters.year_days - (self.parameters.lambda_ - 0.5) * h
        )
        frame = pd.DataFrame({"return": surprise / np.sqrt(h)})
        if self.target == "returns":
            return frame
        errors = log_errors(prices).groupby(prices["date"]).mean()
        return frame.assign(score=days["score"], pricing_error=errors)

    @property
    def estimated_days(self) -> pd.DataFrame:
        """The rows of `filtered`, without the days that `update` added after the estimation."""
        return self.filtered.loc[: self.estimation.last if self.estimation else None]

    @property
    def estimated_prices(self) -> pd.DataFrame:
        """The rows of `fitted` on the `estimated_days`."""
        return self.fitted[self.fitted["date"] <= self.estimated_days.index[-1]]

    @property
    def estimated_loglik(self) -> float:
        """The log-likelihood over `estimated_days`."""
        return float(self.estimated_days[["loglik_returns", "loglik_prices"]].to_numpy().sum())

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 k - 2 `estimated_loglik`, for k free parameters. NaN unless `converged`."""
        return self._criterion(2)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, with log(n) for AIC's first 2. A day counts once in n, whatever its prices."""
        return self._criterion(math.log(len(self.estimated_days)))

    def _criterion(self, penalty: float) -> float:
        if self.estimation is None or not self.converged:
            return math.nan
        return penalty * self.estimation.free_parameters - 2 * self.estimated_loglik

    @property
    def loglik(self) -> float:
        """The log-likelihood of returns and prices together, over all filtered days."""
        return float(self.filtered[["loglik_returns", "loglik_prices"]].to_numpy().sum())

    @property
    def rmse(self) -> float:
        """The root mean square error in log volatility, times 100."""
        return log_rmse(self.fitted)

    def day(self, date: Date = None) -> pd.Timestamp:
        """Return `date` as a filtered day, by default the last, and refuse any other date."""
        days = self.filtered
        day = days.index[-1] if date is None else as_dates(pd.Index([date]), "date")[0]
        if day not in days.index:
            span = f"{days.index[0]:%Y-%m-%d} to {days.index[-1]:%Y-%m-%d}"
            raise InputError(f"{day:%Y-%m-%d} is not among the filtered trading days, {span}")
        return day

    def state(self, date: Date = None) -> State:
        """Return the filter's `h`, `eta` and `memory` on a date, by default the last.

        `h` includes that day's return, but `eta` only the prices of earlier days. `calibrate` adds the day's.
        """
        row = self.filtered.loc[self.day(date)]
        memory = row.filter(like="memory_").to_numpy()
        return {"h": row["h"], "eta": row["eta"], "memory": memory if memory.size else None}

    def _state(self, date: Date, state: State | None) -> State:
        """Return the state of `date`, with the values of `state` in place of its own."""
        own = self.state(date)
        if state is not None and not (isinstance(state, Mapping) and state.keys() <= own.keys()):
            raise InputError(
                f"state must be a dict of h, eta and memory, as from calibrate, not {state!r:.60}"
            )
        return own | dict(state or {})

    def pricing_method(self, asked: str | None = None) -> str:
        """Return the method asked for, by default the model's own, which is exact if eta is constant."""
        if asked is None or (asked == "exact" and not self.model.is_dynamic):
            return self.model.method
        return asked

"""A model with its filtered history: to summarise, price with, bring up to date and save."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from dhng.checks.dates import name_dates
from dhng.errors import AccuracyWarning, ConvergenceWarning, InputError
from dhng.estimation.engine.history import History
from dhng.estimation.observations import Trusted, stated_rules
from dhng.estimation.results import smile, storage
from dhng.estimation.results.calibration import calibrate
from dhng.estimation.results.diagnostics import residual_tests
from dhng.estimation.results.filtered_model import Date, FilteredModel, State
from dhng.estimation.results.forecast import DEFAULT_PATHS, forecast
from dhng.estimation.results.summary import Summary, summarise
from dhng.estimation.results.update import filter_on, later_observations
from dhng.files import StrPath
from dhng.pricing.options import price_options, rate_or_zero
from dhng.pricing.pricer import Pricer
from dhng.pricing.terms import days_in_unit
from dhng.pricing.vix import model_vix

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Fit(FilteredModel):
    """A model with its filtered history, as `dhng.fit`, `dhng.filter` and `dhng.load` return it.

    `model` holds the pricing `method`, `parameters`, `sigma_e`, `rho` and `settings`.
    `target` is what was observed besides returns: "vix", "options", or only "returns".
    `estimation` is None where the parameters were given rather than estimated.
    `simulated` says that the data came from `simulated_data`, or from simulated files by `load_data`.
    """

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    def summary(self) -> Summary:
        """Summarise the estimates, the measures of fit and any doubts about them."""
        return summarise(self)

    def diagnostics(self, lags: int = 10) -> pd.DataFrame:
        """Tabulate the moments of each column of `residuals`, and three tests with their p-values as `_p`.

        jarque_bera  of normality
        ljung_box    of no autocorrelation over `lags` days; `autocorrelation` is that at one day
        arch_lm      Engle's, of no autocorrelation in the squares over `lags` days

        Days without a residual are skipped. The p-values take the parameters as known.
        """
        return residual_tests(self, lags)

    def plot(self) -> "Figure":
        """Plot the physical volatility, the model against the market, and eta."""
        from dhng.estimation.results.plot import plot_fit

        return plot_fit(self)

    def calibrate(
        self, vix: float | pd.Series | None = None, options: pd.DataFrame | None = None, date: Date = None
    ) -> State:
        """Find the state that fits a day's prices. Each method that prices takes it as `state`.

        vix      the volatility index in points, as a number or a series by date. Eta is set to match it
        options  quotes, as for `dhng.fit`. h and eta minimise their squared errors in log volatility,
                 over those of 14 to 180 calendar days and call deltas of 0.15 to 0.85, if there are several
        date     a filtered day; by default the last of the series or the quotes, or else of the fit

        With neither, the fit's own prices of that day are used. HNG has no eta, and moves h.
        """
        return calibrate(self, vix, options, date)

    def price(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike,
        rate: ArrayLike | None = None,
        dividend: ArrayLike = 0.0,
        *,
        date: Date = None,
        state: State | None = None,
        method: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Price options at the state of `date`, or at `state`, as `dhng.price_options` does.

        `options` are its keywords, such as `greeks=True`. Without a `rate` it is 0, with a warning if the
        fit's own is over half a percent.
        """
        rate = rate_or_zero(rate, self.filtered["rate"][self.day(date)])
        options |= {"dividend": dividend, "method": self.pricing_method(method)}
        if "h" not in options:
            options["h_unit"] = "daily"
        return price_options(
            self.parameters, kind, spot, strike, days, rate, **self._state(date, state) | options
        )

    def pricer(
        self,
        date: Date = None,
        method: str | None = None,
        *,
        state: State | None = None,
        h_unit: str | None = None,
    ) -> Pricer:
        """Make a `dhng.pricer` for this model, whose default is the state of `date`, or `state`."""
        state = self._state(date, state)
        rate = float(self.filtered["rate"][self.day(date)])
        state["h"] *= days_in_unit(self.parameters, h_unit)
        return Pricer(self.parameters, self.pricing_method(method), **state, h_unit=h_unit, fits_rate=rate)

    def surface(
        self,
        date: Date = None,
        moneyness: Sequence[float] = (0.9, 0.95, 0.975, 1.0, 1.025, 1.05),
        days: Sequence[int] = (21, 42, 63, 126),
        *,
        state: State | None = None,
    ) -> pd.DataFrame:
        """Tabulate implied volatilities by strike over forward (rows) and trading days (columns)."""
        grid = pd.MultiIndex.from_product([moneyness, days], names=["moneyness", "days"])
        strikes, lengths = (grid.get_level_values(name) for name in grid.names)
        labels = pd.Index([f"({strike:g}, {length})" for strike, length in grid], name="at")
        vols = self.price("call", 1.0, strikes, lengths, 0.0, date=date, state=state, labels=labels)[
            "implied_vol"
        ]
        return vols.set_axis(grid).unstack()

    def smile(
        self,
        quotes: pd.DataFrame | None = None,
        date: Date = None,
        *,
        state: State | None = None,
        calendar: str | None = None,
    ) -> pd.DataFrame:
        """Tabulate one day's quotes with their call `delta`, `market_vol` and `model_vol`.

        `quotes` and `calendar` are as `options` and `calendar` for `dhng.fit`, and a fit to options uses its
        own by default. `date` is a filtered day, by default the quotes' last. Where calls and puts are both
        quoted, those out of the money are kept.
        """
        rows = smile.day_of_quotes(self, quotes, date, calendar)
        return smile.priced_smile(self, rows, self._state(rows["date"].iloc[0], state))[smile.COLUMNS]

    def plot_smile(
        self,
        quotes: pd.DataFrame | None = None,
        date: Date = None,
        *,
        state: State | None = None,
        calendar: str | None = None,
    ) -> "Figure":
        """Plot `smile` at up to four maturities, for deltas from 0.02 to 0.98."""
        from dhng.estimation.results.plot import plot_smile, shown_quotes

        rows = smile.with_market_vols(
            smile.day_of_quotes(self, quotes, date, calendar), self.parameters.year_days
        )
        state = self._state(rows["date"].iloc[0], state)
        return plot_smile(smile.with_curves(self, shown_quotes(rows), state), self)

    def vix_term_structure(
        self, date: Date = None, days: Sequence[int] = (6, 21, 63, 126, 252), *, state: State | None = None
    ) -> pd.Series:
        """Compute the model's volatility index for each horizon in `days`."""
        state = self._state(date, state)
        method = self.model.method
        levels = [float(model_vix(self.parameters, horizon=n, method=method, **state)) for n in days]
        return pd.Series(levels, pd.Index(days, name="days"), name="vix")

    def forecast(
        self,
        horizon: int = 21,
        *,
        date: Date = None,
        level: float = 0.95,
        paths: int = DEFAULT_PATHS,
        seed: int = 0,
        vix_horizon: int | None = None,
    ) -> pd.DataFrame:
        """Forecast each of the `horizon` trading days after `date`, by default the last.

        physical_variance, risk_neutral_variance  of that day's return, daily. The first day's are known
        eta         at that day's close. The first day's is known, from today's pricing errors
        vix         the index of `vix_horizon` days at that close, in points, with a fit's pricing error in it

        Each is the mean under the physical measure, and has a `_lower` and an `_upper` bound at `level`, from
        `paths` simulated paths. The intervals take the parameters as known, and the shocks as normal.
        """
        return forecast(self, horizon, date, level, paths, seed, vix_horizon)

    def plot_forecast(
        self, horizon: int = 21, *, date: Date = None, level: float = 0.95, **options: Any
    ) -> "Figure":
        """Plot `forecast`, which takes the `options`, after the recent past and beside any outcome."""
        from dhng.estimation.results.plot import plot_forecast

        found = self.forecast(horizon, date=date, level=level, **options)
        days = options.get("vix_horizon") or self.model.settings.vix_horizon
        return plot_forecast(self, found, self.day(date), level, days)

    def update(
        self,
        returns: pd.Series | None = None,
        vix: pd.Series | pd.DataFrame | None = None,
        options: pd.DataFrame | None = None,
        *,
        prices: pd.Series | None = None,
        rate: float | pd.Series | None = None,
        percent: bool | None = None,
        simple: bool | None = None,
        rate_unit: str = "auto",
        calendar: str | None = None,
        trust: Trusted = None,
    ) -> "Fit":
        """Filter later days with the same parameters, and return a new Fit. The arguments are `dhng.fit`'s.

        The data may repeat days already filtered, and `prices` must include the last of them. Late or
        revised values are used, and a day's quotes replace those that the fit has. A `rate` that is a number
        holds for the new days; without one, the last is carried forward.
        """
        rules = stated_rules(calendar, trust, percent, simple, rate_unit)
        data = later_observations(self.model, self.history, returns, vix, options, prices, rate, rules)
        if data is None:
            return self
        later = filter_on(self.model, self.history, data)
        warn_of_breaks(later)
        return replace(self, history=self.history.extended(later))

    def save(self, path: StrPath) -> None:
        """Write versioned JSON, which `dhng.load` and `dhng price --params` read."""
        storage.write_fit(path, self.model, self.estimation, self.history, self.simulated)


def load(path: StrPath) -> Fit:
    """Open a saved fit."""
    fit = Fit(**storage.read_fit(path))
    if fit.estimation and not fit.converged:
        warnings.warn(f"{path}: this fit did not converge", ConvergenceWarning, stacklevel=2)
    return fit


def warn_of_breaks(history: History) -> None:
    lost = history.days["loglik_prices"].isna()
    if lost.any():
        raise InputError(f"eta ran away on {lost.idxmax():%Y-%m-%d}: these prices do not suit the parameters")
    broken = history.prices["model_vol"].isna()
    if broken.any():
        dates = name_dates(pd.DatetimeIndex(history.prices["date"][broken].unique()))
        message = f"{broken.sum()} model prices break an arbitrage bound, and are left out: {dates}"
        warnings.warn(message, AccuracyWarning, stacklevel=3)

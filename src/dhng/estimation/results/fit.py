"""A fitted model: to summarise, price with, forecast from, bring up to date and save."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Real
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.calendar import Calendar
from dhng.checks.dates import as_dates, name_dates
from dhng.checks.sessions import infer_calendar
from dhng.errors import AccuracyWarning, ConvergenceWarning, InputError, warn
from dhng.estimation.engine.estimation import Estimation
from dhng.estimation.engine.eta_interval import eta_interval
from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model, reported_values
from dhng.estimation.observations import Trusted, stated_rules
from dhng.estimation.results import book, calibration, smile, storage
from dhng.estimation.results.diagnostics import residual_tests
from dhng.estimation.results.forecast import DEFAULT_PATHS, Forecaster
from dhng.estimation.results.pricing_errors import log_errors, log_rmse
from dhng.estimation.results.summary import Summary, summarise
from dhng.estimation.results.update import filter_on, later_observations
from dhng.estimation.results.volatility_index import index_on
from dhng.files import StrPath
from dhng.labels import unlabel
from dhng.model.garch import next_variance
from dhng.model.limits import MAX_HORIZON, annual_looking, days_in_unit, whole_number
from dhng.model.parameters import Parameters
from dhng.model.state import State, state_on
from dhng.panel.frames import checked_quotes
from dhng.pricing.options import price_options
from dhng.pricing.pricer import Pricer
from dhng.pricing.simulation import check_measure
from dhng.pricing.vix import LONGEST_HORIZON
from dhng.settings.market import PAPER_MARKET

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Date: TypeAlias = str | datetime.date | None
GivenState: TypeAlias = Mapping[str, Any] | None

_DATA_NAMES = {
    "returns": "returns",
    "vix": "returns and a volatility index",
    "options": "returns and options",
}
_LARGEST_LOG_RETURN = 0.7


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """A model with its filtered history, as `dhng.fit`, `dhng.filter` and `dhng.load` return it.

    Each day has two states. `state` gives the filter's, whose eta has not seen that day's prices; the
    likelihood, `fitted` and backtests use it. `calibrate` gives the one that agrees with that day's prices,
    and the methods that price use it unless they are given another.

    Attributes
    ----------
    model : Model
        The pricing ``method``, the ``parameters``, the pricing errors' ``sigma_e`` and ``rho``, and the
        ``settings``.
    estimation : Estimation or None
        How the estimates were found. It is None where the parameters were given.
    history : History
        The data, and what the filter found on each day.
    simulated : bool
        Whether the data came from `simulated_data`, or from simulated files.
    """

    model: Model
    estimation: Estimation | None
    history: History
    simulated: bool = False

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    # What was fitted

    @property
    def parameters(self) -> Parameters:
        """The estimates, or the values given, in the form that the pricing functions take."""
        return self.model.parameters

    @property
    def model_name(self) -> str:
        """The model's name, such as "DHNG" or "DHNG with ARMA(1, 1)"."""
        return self.model.name

    @property
    def target(self) -> str:
        """What was observed besides the returns: "vix", "options", or nothing, which is "returns"."""
        return self.history.target

    @property
    def data_name(self) -> str:
        """The kind of data that the model was fitted to or filtered on, in words."""
        horizons = np.unique(self.fitted["days"])
        if self.target == "vix" and len(horizons) > 1:
            return f"returns and volatility indices of {', '.join(map(str, horizons))} days"
        return _DATA_NAMES[self.target]

    @property
    def first_variance(self) -> float:
        """The variance of the first day's return, from which the filter started."""
        return self.history.first_variance

    @property
    def returns_in_percent(self) -> bool:
        """Whether the returns were given in percent. The fit holds them as decimals."""
        return self.history.returns_in_percent

    @cached_property
    def calendar(self) -> Calendar | None:
        """The exchange's calendar, as it was given or as the days show it. It is None if they show none."""
        if self.history.calendar is not None:
            return self.history.calendar
        days = self.filtered.index
        new_york = PAPER_MARKET.exchange
        if new_york.covers(days).all() and new_york.sessions(days[0], days[-1]).equals(days):
            return new_york
        return infer_calendar(self.filtered["return"], thorough=True)

    @property
    def caveats(self) -> list[str]:
        """What must be said beside any of the fit's numbers: simulated data, or a failure to converge."""
        found = []
        if self.simulated:
            found.append("Simulated data")
        if self.estimation is not None and not self.converged:
            found.append("This fit did not converge")
        return found

    # The estimates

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
        """Compute a confidence interval for each estimate, from the normal law.

        Parameters
        ----------
        level : float
            The probability that an interval covers.

        Returns
        -------
        DataFrame
            The ``lower`` and ``upper`` bound of each row of `estimates`.
        """
        _check_level(level)
        estimates = self.estimates
        reach = NormalDist().inv_cdf((1 + level) / 2) * estimates["standard_error"]
        return pd.DataFrame({"lower": estimates["estimate"] - reach, "upper": estimates["estimate"] + reach})

    def eta_interval(self, level: float = 0.95) -> pd.DataFrame:
        """Compute an interval around each day's filtered eta, from the uncertainty of the estimates.

        Given the parameters and the data, eta is known exactly. So the interval says how far eta would move
        under other plausible parameters, and does not allow for a wrong model.

        Parameters
        ----------
        level : float
            The probability that a day's interval covers.

        Returns
        -------
        DataFrame
            ``eta``, ``lower`` and ``upper`` by date.
        """
        _check_level(level)
        return eta_interval(self.model, self.estimation, self.history, level)

    # The filter's output, and measures of fit

    @property
    def filtered(self) -> pd.DataFrame:
        """Each day's log `return`, annual `rate`, next day's variance `h`, `eta` and `score`.

        `loglik_returns` and `loglik_prices` are the day's log-likelihoods.
        """
        return self.history.days

    @property
    def fitted(self) -> pd.DataFrame:
        """Each observed price's `market_vol`, and the filter's `model_vol`, in percent a year."""
        return self.history.prices

    @property
    def residuals(self) -> pd.DataFrame:
        """Each day's standardised `return` and `score`, which have mean 0 and variance 1 under the model.

        `pricing_error` is the day's mean of log market volatility less log model volatility.
        """
        days = self.filtered
        h = days["h"].shift(fill_value=self.first_variance)
        frame = pd.DataFrame({"return": self._return_shock(days["return"], days["rate"], h)})
        if self.target == "returns":
            return frame
        errors = log_errors(self.fitted).groupby(self.fitted["date"]).mean()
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
    def loglik(self) -> float:
        """The log-likelihood of returns and prices together, over all filtered days."""
        return float(self.filtered[["loglik_returns", "loglik_prices"]].to_numpy().sum())

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 k - 2 `estimated_loglik`, for k free parameters. NaN unless `converged`."""
        return self._criterion(2)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, k log(n) - 2 `estimated_loglik`, where n counts days and not prices."""
        return self._criterion(math.log(len(self.estimated_days)))

    @property
    def rmse(self) -> float:
        """The root mean square error in log volatility, times 100."""
        return log_rmse(self.fitted)

    def summary(self) -> Summary:
        """Summarise the estimates, the data that they rest on, the measures of fit and any doubts.

        Returns
        -------
        Summary
            A string, which can also be set as HTML or LaTeX.
        """
        title = f"{self.model_name} on {self.data_name}"
        if self.simulated:
            title += ": SIMULATED DATA"
        return summarise(
            title,
            self.model,
            self.estimation,
            self.history,
            estimates=self.estimates.join(self.conf_int()),
            criteria=(self.aic, self.bic),
        )

    def diagnostics(self, lags: int = 10) -> pd.DataFrame:
        """Test the `residuals` for normality, autocorrelation and volatility clustering.

        Days without a residual are skipped. The p-values take the parameters as known. Under a law of errors
        other than the normal, only the return's residual is meant to be normal.

        Parameters
        ----------
        lags : int
            The days of autocorrelation that the tests cover.

        Returns
        -------
        DataFrame
            A column for each residual. The rows are its moments, its ``autocorrelation`` at one day, and the
            statistics ``jarque_bera``, ``ljung_box`` and ``arch_lm``, each with its p-value as ``_p``.
        """
        return residual_tests(self.residuals, lags)

    def plot(self) -> Figure:
        """Plot the physical volatility, the model against the market, and eta.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from dhng.estimation.results.plot import plot_fit  # slow to import

        return plot_fit(self.model, self.history, self.caveats)

    # States

    def day(self, date: Date = None) -> pd.Timestamp:
        """Return a date as one of the filtered days, and refuse any other date.

        Parameters
        ----------
        date : str or date, optional
            By default the last day.

        Returns
        -------
        Timestamp
        """
        days = self.filtered.index
        day = days[-1] if date is None else as_dates(pd.Index([date]), "date")[0]
        if day not in days:
            span = f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}"
            remedy = "; add the later days with update, or with dhng filter" if day > days[-1] else ""
            raise InputError(f"{day:%Y-%m-%d} is not among the filtered trading days, {span}{remedy}")
        return day

    def state(self, date: Date = None) -> State:
        """Return the filter's state, which has not seen the day's prices.

        Its h includes that day's return, but its eta only the prices of earlier days. Use it to judge how
        well the model predicted a day's prices.

        Parameters
        ----------
        date : str or date, optional
            A filtered day, by default the last.

        Returns
        -------
        State
        """
        return state_on(self.filtered, self.day(date))

    def calibrate(
        self, vix: float | pd.Series | None = None, options: pd.DataFrame | None = None, date: Date = None
    ) -> State:
        """Find the state that agrees with a day's prices, and say how well it fits them.

        With neither `vix` nor `options`, the fit's own prices of that day are used. One price sets eta.
        Several set both h and eta, with h held within a factor of 10 of the filter's. Heston and Nandi's
        model has no eta, so there the prices set h.

        Parameters
        ----------
        vix : float or Series, optional
            The volatility index in points, as a number or by date.
        options : DataFrame, optional
            Quotes, as for `dhng.fit`. The state minimises their squared errors in log volatility. Only those
            of 14 to 180 calendar days and call deltas of 0.15 to 0.85 count, if there are several of them.
        date : str or date, optional
            A filtered day. By default it is the last of the series or the quotes, or else of the fit.

        Returns
        -------
        State
            Its ``rmse`` is that of the prices that counted. For options, its ``by_delta`` covers every strike
            of the maturities that counted. It gives the number of ``quotes`` and of those ``fitted``, the
            ``rmse`` and ``bias`` of 100 times log market volatility less log model volatility, and the
            ``price_ratio`` of the model's time value to the market's. Far puts have call deltas near 1.
        """
        if vix is not None and options is not None:
            raise InputError("calibrate to vix or to options, not to both")
        if options is not None or (vix is None and self.target == "options"):
            quotes = self._quotes_of_day(options, date)
            start = self.state(quotes["date"].iloc[0])
            return calibration.calibrate_to_quotes(self.parameters, self.pricing_method(), start, quotes)
        if isinstance(vix, pd.Series) and len(vix):
            series = vix.set_axis(as_dates(vix.index, "vix"))
            date = self.day(series.index.max() if date is None else date)
            vix = series.get(date)
            if pd.isna(vix) is True:
                raise InputError(f"vix has no value on {date:%Y-%m-%d}")
        start = self.state(date)
        if vix is None:
            own = self.fitted[self.fitted["date"] == start.date]
            if own.empty:
                raise InputError(f"this fit has no prices of {start.date:%Y-%m-%d}; give vix or options")
            levels = dict(zip(own["days"], own["market_vol"], strict=True))
        else:
            levels = {self.model.settings.vix_horizon: calibration.checked_level(vix)}
        return calibration.calibrate_to_indices(self.model, self.history.calendar, start, levels)

    def pricing_state(self, date: Date = None, state: GivenState = None) -> State:
        """Return the state at which the fit prices: the one that agrees with its own prices of the day.

        On a day without prices, that is the filter's state.

        Parameters
        ----------
        date : str or date, optional
            A filtered day. By default it is the date of `state`, or else the last day.
        state : State or dict, optional
            Values of ``h``, ``eta`` or ``memory`` that take the place of the day's own.

        Returns
        -------
        State
        """
        if isinstance(state, State) and state.date is not None and date is None:
            return state
        day = self.day(date)
        given = {} if state is None else state
        if not (isinstance(given, Mapping) and given.keys() <= {"h", "eta", "memory"}):
            raise InputError(f"state must be a State, or a dict of h, eta and memory, not {state!r:.60}")
        if not isinstance(given, State) and np.max(given.get("h", 0)) > annual_looking(self.parameters):
            raise InputError(
                "the state's h looks annual, but must be a daily variance; divide it by "
                f"{self.parameters.year_days}, or if it is daily give it as dhng.State(h, eta)"
            )
        if given.keys() >= {"h", "eta"}:
            return State(**(self.state(day) | given), date=day)
        if day not in self._pricing_states:
            has_prices = (self.fitted["date"] == day).any()
            self._pricing_states[day] = self.calibrate(date=day) if has_prices else self.state(day)
        own = self._pricing_states[day]
        return State(**(own | given), date=day) if given else own

    def state_after(self, log_return: float, state: GivenState = None) -> State:
        """Find the next day's state, after the index makes a given move.

        The return moves h by the GARCH recursion, so a fall raises it. Log eta takes its expected step, as
        the model's shocks to it are independent of returns.

        Parameters
        ----------
        log_return : float
            The index's log return on the next day, such as -0.05.
        state : State or dict, optional
            The state before the move, by default `pricing_state` on the last day.

        Returns
        -------
        State
            Dated one trading day later. To price at it, also move the spot, or use `stress`.
        """
        if not (isinstance(log_return, Real) and abs(float(log_return)) < _LARGEST_LOG_RETURN):
            raise InputError(
                f"log_return must be one decimal, such as -0.05 for a fall of about 5%, and within "
                f"{_LARGEST_LOG_RETURN} of 0, not {log_return!r:.40}"
            )
        before = self.pricing_state(state=state)
        day = self._days_after(before.date, 1)[0]
        shock = self._return_shock(log_return, self._rate_on(day), before.h)
        process = self.model.eta_process
        deviation, *memory = process.transition @ process.state(before.eta, before.memory)
        return State(
            h=float(next_variance(self.parameters, before.h, shock)),
            eta=math.exp(process.zeta + deviation),
            memory=np.array(memory) if memory else None,
            date=day,
        )

    # Prices

    def pricing_method(self, asked: str | None = None, quadrature: str = "sinh") -> str:
        """Name the method by which the fit prices.

        Parameters
        ----------
        asked : str, optional
            A method of `dhng.price_options`.
        quadrature : str
            The rule of integration. With the paper's, "laguerre", the default is the paper's formula.

        Returns
        -------
        str
            The method asked for. By default it is "accurate" for DHNG, and for the other models their own
            formula, which is exact.
        """
        if asked is None and quadrature == "laguerre":
            return self.model.method
        if asked in (None, "accurate"):
            return "accurate" if self.model.method == "dhng" else self.model.method
        if asked == "exact" and not self.model.is_dynamic:
            return self.model.method
        return str(asked)

    def price(
        self,
        kind: ArrayLike | pd.DataFrame,
        spot: ArrayLike | None = None,
        strike: ArrayLike | None = None,
        days: ArrayLike | None = None,
        rate: ArrayLike | None = None,
        dividend: ArrayLike | None = None,
        *,
        expiry: ArrayLike | datetime.date | None = None,
        settlement: ArrayLike | None = None,
        date: Date = None,
        state: GivenState = None,
        method: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Price European options, given either by their terms or as a book.

        The terms broadcast, and Series are paired by label. A book is a table with a row for each contract,
        in the layout of `dhng.read_options`. It is priced as it is, with its own dates and forwards:
        ``fit.price(book, greeks=True)``.

        Parameters
        ----------
        kind : str, array or DataFrame
            "call" or "put"; or the book. A book needs ``kind``, ``strike``, ``expiry`` or ``days``, and a
            source of the forward: ``forward``, or ``spot`` with ``dividend``, or quotes of calls and puts.
        spot, strike : float or array
            The index's level and the strike, in one unit.
        days : int or array
            The trading days to expiry. Give either this or `expiry`.
        rate : float or array, optional
            The annual, continuous rate as a decimal. By default it is the fit's own on that day.
        dividend : float or array, optional
            The annual, continuous dividend yield as a decimal, by default 0. For a book, `rate` and
            `dividend` are single numbers, which serve where it has no source of its own.
        expiry : str, date or array, optional
            The expiry date. The trading days to it are counted on the market's calendar.
        settlement : {"pm", "am"} or array, optional
            Whether the option settles at the close of its expiry date, which is the default, or with a day
            fewer at the open. For a book, it serves where there is no such column.
        date : str or date, optional
            The day on which to price. By default it is the date of `state`, or else the fit's last day.
            A book that has a column ``date`` is priced on its own days.
        state : State or dict, optional
            By default the state that agrees with the day's prices; see `pricing_state`. A `State` of another
            day than a book's is refused, unless the days are adjacent. A dict serves on any day.
        method : str, optional
            By default the model's accurate price. "dhng" is the paper's formula.
        **options
            Further keywords of `dhng.price_options`, such as ``greeks=True``.

        Returns
        -------
        DataFrame
            A row for each option, with the columns of `dhng.price_options`, and then the ``date``, the
            trading ``days``, the ``rate`` and the ``forward`` that were used. In a book, a contract with no
            trading day left is worth its payoff, and one that has expired has no price.
        """
        options["method"] = self.pricing_method(method, options.get("quadrature", "sinh"))
        if "h" not in options:
            options["h_unit"] = "daily"
        if isinstance(kind, pd.DataFrame) and all(term is None for term in (spot, strike, days, expiry)):
            if options.keys() & {"h", "eta", "memory"}:
                raise InputError("with a book, give h, eta and memory as state, such as state={'eta': 1.2}")
            if settlement is not None and "settlement" not in kind:
                kind = kind.assign(settlement=settlement)
            terms = self._book_terms(kind, rate, dividend, date, state)
            states = book.states_by_row(terms["date"], partial(self._book_state, date=date, state=state))
            return book.price_book(self.parameters, terms, states, **options)
        if spot is None or strike is None or (days is None) == (expiry is None):
            raise InputError("give kind, spot, strike and either days or expiry; or give a book alone")
        start = self.pricing_state(date, state)
        own_rate = self._rate_on(start.date)
        if days is None:
            days = self._days_to(start.date, expiry, "pm" if settlement is None else settlement)
        given: dict[str, Any] = {
            "kind": kind,
            "spot": spot,
            "strike": strike,
            "days": days,
            "rate": own_rate if rate is None else rate,
            "dividend": 0.0 if dividend is None else dividend,
        }
        given |= {name: options.pop(name, start[name]) for name in ("h", "eta")}
        options.setdefault("memory", start.memory)
        options.setdefault("market_rate", own_rate)
        prices = price_options(self.parameters, **given, **options)
        plain = unlabel(given).arguments
        used = dict(zip(plain, map(np.ravel, np.broadcast_arrays(*plain.values())), strict=True))
        spots, lengths, rates, yields = (
            used[name].astype(float) for name in ("spot", "days", "rate", "dividend")
        )
        forwards = spots * np.exp((rates - yields) * lengths / self.parameters.year_days)
        columns = dict(zip(prices.columns, prices.to_numpy().T, strict=True))
        columns |= {"date": start.date, "days": lengths.astype(int), "rate": rates, "forward": forwards}
        return pd.DataFrame(columns, prices.index)

    def stress(
        self,
        contracts: pd.DataFrame,
        log_returns: ArrayLike,
        *,
        rate: float | None = None,
        dividend: float | None = None,
        date: Date = None,
        state: GivenState = None,
        method: str | None = None,
    ) -> pd.DataFrame:
        """Compute what each contract of a book gains by the next close, under each move of the index.

        A move changes the forward and, by `state_after`, the state. One trading day passes.

        Parameters
        ----------
        contracts : DataFrame
            A book, as for `price`.
        log_returns : float or array
            The index's log returns on the next day, such as ``[-0.05, 0, 0.05]``.
        rate, dividend, date, state, method
            As for `price`.

        Returns
        -------
        DataFrame
            The change in each contract's model price, with the book's rows and a column for each move.
            ``quantities @ gains`` is the gain of a whole position.
        """
        terms = self._book_terms(contracts, rate, dividend, date, state)
        states = {day: self._book_state(day, date, state) for day in terms["date"].unique()}

        def prices(terms: pd.DataFrame, states: Mapping[pd.Timestamp, State]) -> np.ndarray:
            by_row = book.states_by_row(terms["date"], states.__getitem__)
            return book.book_values(self.parameters, terms, by_row, self.pricing_method(method))

        today = prices(terms, states)
        moves = pd.Index(np.ravel(log_returns), name="log_return")
        gains = np.zeros((len(terms), len(moves)))
        for column, move in enumerate(moves):
            later_states = {day: self.state_after(move, each) for day, each in states.items()}
            later = prices(book.terms_after(terms, move, self.parameters.year_days), later_states)
            # A contract that has settled by then gains nothing more.
            gains[:, column] = np.where(terms["days"] > 0, later - today, 0.0)
        return pd.DataFrame(gains, terms.index, moves)

    def pricer(
        self,
        date: Date = None,
        method: str | None = None,
        *,
        state: GivenState = None,
        h_unit: str | None = None,
    ) -> Pricer:
        """Make a `dhng.Pricer`, which prices options quickly one at a time.

        Parameters
        ----------
        date, method, state
            As for `price`.
        h_unit : {"daily", "annual"}, optional
            The unit of any h that the pricer is given.

        Returns
        -------
        Pricer
            Its defaults are that day's state and rate, and it takes an ``expiry`` in place of ``days``.
        """
        start = self.pricing_state(date, state)
        return Pricer(
            self.parameters,
            self.pricing_method(method),
            h=start.h * days_in_unit(self.parameters, h_unit),
            eta=start.eta,
            memory=start.memory,
            h_unit=h_unit,
            rate=self._rate_on(start.date),
            market_rate=self._rate_on(start.date),
            date=start.date,
            days_to=partial(self._days_to, start.date),
        )

    def surface(
        self,
        date: Date = None,
        moneyness: Sequence[float] = (0.9, 0.95, 0.975, 1.0, 1.025, 1.05),
        days: Sequence[int] = (21, 42, 63, 126),
        *,
        expiry: ArrayLike | datetime.date | None = None,
        settlement: ArrayLike = "pm",
        state: GivenState = None,
        method: str | None = None,
    ) -> pd.DataFrame:
        """Tabulate the model's implied volatilities by strike and maturity.

        Parameters
        ----------
        date, settlement, state, method
            As for `price`.
        moneyness : sequence of float
            The strikes, over the forward. So no rate or dividend enters.
        days : sequence of int
            The trading days to expiry.
        expiry : sequence of dates, optional
            Expiry dates, which take the place of `days`.

        Returns
        -------
        DataFrame
            Annual volatilities as decimals, with a row for each moneyness and a column for each maturity.
            ``attrs["date"]`` is the day.
        """
        start = self.pricing_state(date, state)
        lengths, labels = self._maturities(start.date, days, expiry, settlement)
        grid = pd.MultiIndex.from_product([moneyness, lengths])
        prices = self.price(
            "call",
            spot=1.0,
            strike=grid.get_level_values(0),
            days=grid.get_level_values(1),
            rate=0.0,
            state=start,
            method=method,
            labels=pd.Index([f"({strike:g}, {length})" for strike, length in grid], name="at"),
        )
        vols = prices["implied_vol"].to_numpy().reshape(len(moneyness), len(lengths))
        table = pd.DataFrame(vols, pd.Index(moneyness, name="moneyness"), labels)
        table.attrs["date"] = start.date
        return table

    def smile(
        self,
        quotes: pd.DataFrame | None = None,
        date: Date = None,
        *,
        state: GivenState = None,
        calendar: str | None = None,
        dividend: float | None = None,
        method: str | None = None,
    ) -> pd.DataFrame:
        """Set the model's implied volatilities beside one day's quotes.

        Where calls and puts are both quoted, those out of the money are kept.

        Parameters
        ----------
        quotes : DataFrame, optional
            As `options` for `dhng.fit`. A fit to options uses its own by default.
        date : str or date, optional
            A filtered day, by default the quotes' last.
        state, method
            As for `price`.
        calendar : str, optional
            The exchange on whose calendar the trading days are counted, by default the fit's.
        dividend : float, optional
            The annual dividend yield, for expiries that have no forward and no put-call parity.

        Returns
        -------
        DataFrame
            Each quote's terms, its call ``delta``, its ``market_vol`` and ``model_vol`` in percent a year,
            and the ``date``, ``forward`` and ``rate`` that were used.
        """
        rows = self._quotes_of_day(quotes, date, calendar, dividend)
        start = self.pricing_state(rows["date"].iloc[0], state)
        return smile.priced_smile(self.parameters, self.pricing_method(method), start, rows)[smile.COLUMNS]

    def plot_smile(
        self,
        quotes: pd.DataFrame | None = None,
        date: Date = None,
        *,
        state: GivenState = None,
        calendar: str | None = None,
        dividend: float | None = None,
    ) -> Figure:
        """Plot `smile` at up to four maturities, for call deltas from 0.02 to 0.98.

        Parameters
        ----------
        quotes, date, state, calendar, dividend
            As for `smile`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from dhng.estimation.results.plot import plot_smile, shown_quotes  # slow to import

        rows = self._quotes_of_day(quotes, date, calendar, dividend)
        start = self.pricing_state(rows["date"].iloc[0], state)
        shown = shown_quotes(smile.with_market_vols(rows, self.parameters.year_days))
        return plot_smile(
            smile.with_curves(self.parameters, self.pricing_method(), start, shown), self.caveats
        )

    def vix_term_structure(
        self,
        date: Date = None,
        days: Sequence[int] = (6, 21, 63, 126, 252),
        *,
        expiry: ArrayLike | datetime.date | None = None,
        settlement: ArrayLike = "pm",
        state: GivenState = None,
    ) -> pd.Series:
        """Compute the model's volatility index for several horizons.

        Parameters
        ----------
        date, settlement, state
            As for `price`.
        days : sequence of int
            The horizons, in trading days.
        expiry : sequence of dates, optional
            The dates on which the horizons end, which take the place of `days`.

        Returns
        -------
        Series
            The index in points, by horizon. ``attrs["date"]`` is the day.
        """
        start = self.pricing_state(date, state)
        horizons, labels = self._maturities(start.date, days, expiry, settlement)
        levels = [float(index_on(self.model, self.history.calendar, start.date, n, start)) for n in horizons]
        structure = pd.Series(levels, labels, name="vix")
        structure.attrs["date"] = start.date
        return structure

    # Forecasts

    def forecast(
        self,
        horizon: int = 21,
        *,
        expiry: Date = None,
        date: Date = None,
        state: GivenState = None,
        measure: str = "P",
        level: float = 0.95,
        paths: int = DEFAULT_PATHS,
        seed: int = 0,
        vix_horizon: int | None = None,
    ) -> pd.DataFrame:
        """Forecast the variances, eta and the volatility index on each trading day ahead.

        Under the physical measure, the column ``vix`` is the index's expected level, with the fit's pricing
        error in it. Under the risk-neutral measure it is the price of a VIX future that expires on that day.
        The intervals come from simulation, and take the parameters as known.

        Parameters
        ----------
        horizon : int
            The number of trading days ahead.
        expiry : str or date, optional
            The last day to forecast, which takes the place of `horizon`.
        date : str or date, optional
            The day on which the forecast is made. By default it is the date of `state`, or else the last day.
        state : State or dict, optional
            The state to start from. Under "Q" the default is `pricing_state`. Under "P" it is the filter's
            state, with the step in eta that the day's pricing errors have already set.
        measure : {"P", "Q"}
            The physical or the risk-neutral measure.
        level : float
            The probability that an interval covers.
        paths : int
            The number of simulated paths.
        seed : int
            The seed of the simulation.
        vix_horizon : int, optional
            The trading days that the index covers, by default the fit's.

        Returns
        -------
        DataFrame
            A row for each day ahead. ``physical_variance`` and ``risk_neutral_variance`` are the daily
            variances of that day's return, and ``eta`` and ``vix`` hold at its close. Each is a mean, and has
            a ``_lower`` and an ``_upper`` bound.
        """
        check_measure(measure)
        _check_level(level)
        known_shock = None
        if state is None and measure == "P":
            start = self.state(date)
            known_shock = self.model.eta_process.sigma * np.nan_to_num(self.filtered["score"][start.date])
        else:
            start = self.pricing_state(date, state)
        if expiry is not None:
            horizon = self._days_to(start.date, expiry, "pm")
        if vix_horizon is None:
            vix_horizon = self.model.settings.vix_horizon
        forecaster = Forecaster(
            self.model,
            self.history.calendar,
            start,
            measure,
            known_shock,
            has_pricing_error=measure == "P" and self.target == "vix",
        )
        return forecaster.table(
            dates=self._days_after(start.date, whole_number("horizon", horizon, 1, MAX_HORIZON)),
            vix_horizon=whole_number("vix_horizon", vix_horizon, 1, LONGEST_HORIZON),
            level=level,
            paths=paths,
            seed=seed,
        )

    def plot_forecast(
        self, horizon: int = 21, *, date: Date = None, level: float = 0.95, **options: Any
    ) -> Figure:
        """Plot `forecast` after the recent past, and beside the outcome if the fit has seen it.

        Parameters
        ----------
        horizon, date, level, **options
            As for `forecast`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from dhng.estimation.results.plot import plot_forecast  # slow to import

        table = self.forecast(horizon, date=date, level=level, **options)
        state = options.get("state")
        day = self.day(date) if state is None else self.pricing_state(date, state).date
        subject = "Risk-neutral means" if options.get("measure") == "Q" else "Forecasts"
        return plot_forecast(
            self.model,
            self.history,
            table,
            day,
            vix_horizon=options.get("vix_horizon") or self.model.settings.vix_horizon,
            title=". ".join([*self.caveats, f"{subject} with {100 * level:g}% intervals"]),
        )

    # Updating and saving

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
    ) -> Fit:
        """Filter later days with the same parameters.

        The data may repeat days already filtered. Late or revised values are used, and a day's quotes replace
        those that the fit has.

        Parameters
        ----------
        returns, vix, options, percent, simple, rate_unit, calendar, trust
            As for `dhng.fit`.
        prices : Series, optional
            The index's closes, in place of `returns`. They must include the fit's last day.
        rate : float or Series, optional
            A number holds for the new days. By default the last rate is carried forward.

        Returns
        -------
        Fit
            A new fit, with the same estimates and a longer history.
        """
        rules = stated_rules(calendar, trust, percent, simple, rate_unit)
        data = later_observations(self.model, self.history, returns, vix, options, prices, rate, rules)
        if data is None:
            return self
        later = filter_on(self.model, self.history, data)
        warn_of_breaks(later)
        return replace(self, history=self.history.extended(later))

    def save(self, path: StrPath) -> None:
        """Write the fit as versioned JSON, which `dhng.load` and `dhng price --params` read.

        Parameters
        ----------
        path : str or Path
            The file. It holds the daily returns and prices, so it falls under their licence.
        """
        storage.write_fit(path, self.model, self.estimation, self.history, self.simulated)

    def _criterion(self, penalty: float) -> float:
        if self.estimation is None or not self.converged:
            return math.nan
        return penalty * self.estimation.free_parameters - 2 * self.estimated_loglik

    def _return_shock(self, log_return: Any, rate: Any, h: Any) -> Any:
        mean = rate / self.parameters.year_days + (self.parameters.lambda_ - 0.5) * h
        return (log_return - mean) / np.sqrt(h)

    @cached_property
    def _pricing_states(self) -> dict[pd.Timestamp, State]:
        """The default states found so far, by day."""
        return {}

    def _rate_on(self, day: pd.Timestamp) -> float:
        """Return the day's annual rate. After the fit's last day, the last rate holds."""
        rates = self.filtered["rate"]
        return float(rates.iloc[max(rates.index.searchsorted(day, "right") - 1, 0)])

    def _days_after(self, day: pd.Timestamp, count: int) -> pd.DatetimeIndex:
        """List the next trading days: the fit's own, then the calendar's, or weekdays if there is none."""
        known = self.filtered.index
        known = known[known > day][:count]
        if len(known) == count:
            return known
        calendar = self.calendar or Calendar("24/5")
        later = calendar.shift_sessions(known[-1] if len(known) else day, 1 + np.arange(count - len(known)))
        return pd.DatetimeIndex([*known, *later])

    def _days_to(self, day: pd.Timestamp, expiry: Any, settlement: Any) -> Any:
        if self.calendar is None:
            raise InputError(
                "the fit's days show no exchange, so the trading days to an expiry cannot be counted; "
                "give days, or fit or filter again with a calendar, such as calendar='XLON'"
            )
        return book.days_to_expiry(self.calendar, day, expiry, settlement)

    def _maturities(
        self, day: pd.Timestamp, days: Sequence[int], expiry: Any, settlement: Any
    ) -> tuple[Sequence[int], pd.Index]:
        """Return the trading days of each maturity, and the labels by which the user gave them."""
        if expiry is None:
            return days, pd.Index(days, name="days")
        lengths = np.ravel(self._days_to(day, expiry, settlement)).tolist()
        return lengths, as_dates(pd.Index(np.ravel(expiry)), "expiry").rename("expiry")

    def _quotes_of_day(
        self,
        quotes: pd.DataFrame | None,
        date: Date,
        calendar: str | None = None,
        dividend: float | None = None,
    ) -> pd.DataFrame:
        """Return the checked quotes of `date`, by default their last. Without `quotes`, take the fit's."""
        year_days = self.parameters.year_days
        rates = self.filtered["rate"]
        day = None if date is None else self.day(date)
        if quotes is not None:
            book.refuse_percent_dividend(dividend)
            exchange = Calendar(calendar) if calendar else self.calendar
            rows = checked_quotes(
                quotes, rates, exchange, dividend=dividend, name="quotes", one_side=True, year_days=year_days
            )
            return smile.quotes_of_day(rows, day)
        if self.target != "options":
            raise InputError("this fit holds no options, so give it a day's quotes; `surface` needs none")
        own = smile.quotes_of_day(self.history.options(year_days), day)
        return own.assign(expiry=pd.NaT, kind=None, discount=np.exp(-own["date"].map(rates) * own["years"]))

    def _book_terms(
        self, contracts: pd.DataFrame, rate: Any, dividend: Any, date: Date, state: GivenState
    ) -> pd.DataFrame:
        if not isinstance(contracts, pd.DataFrame) or contracts.empty:
            raise InputError("a book must be a DataFrame with a row for each contract")
        if "h" in contracts or "eta" in contracts:
            raise InputError(
                "the book has a column h or eta; drop it, or use dhng.price_options for such rows"
            )
        if np.ndim(rate) or np.ndim(dividend):
            raise InputError("with a book, rate and dividend are single numbers; give others as its columns")
        day = state.date if isinstance(state, State) and state.date and date is None else self.day(date)
        rates = self.filtered["rate"]
        rates = rates.reindex(rates.index.union([day]), method="ffill")
        if rate is not None:
            book.refuse_percent_rate(rate, rates[day])
            rates = pd.Series(rate, rates.index, dtype=float)
        return book.book_terms(contracts, rates, self.calendar, self.parameters.year_days, dividend, date=day)

    def _check_state_day(self, state_day: pd.Timestamp, day: pd.Timestamp) -> None:
        """Refuse a state that is more than a session from `day`. That of `state_after` is a session later."""
        if max(state_day, day) > self._days_after(min(state_day, day), 1)[0]:
            raise InputError(
                f"the book is dated {day:%Y-%m-%d}, but the state is of {state_day:%Y-%m-%d}; find the state "
                f"with date='{day:%Y-%m-%d}', or give dict(state) if you mean to use it on another day"
            )

    def _book_state(self, day: pd.Timestamp, date: Date, state: GivenState) -> State:
        """Find the state for a book's rows of `day`, and refuse a date or a State of another day."""
        if isinstance(state, State) and state.date is not None and date is None:
            self._check_state_day(state.date, day)
            return state
        if date is not None and self.day(date) != day:
            raise InputError(f"the book is dated {day:%Y-%m-%d}, but date is {date}; drop one of the two")
        return self.pricing_state(day, state)


def _check_level(level: float) -> None:
    if not (isinstance(level, Real) and 0 < level < 1):
        raise InputError(f"level must be between 0 and 1, such as 0.95 for 95%, not {level!r}")


def load(path: StrPath) -> Fit:
    """Open a saved fit.

    Parameters
    ----------
    path : str or Path
        A file that `Fit.save` wrote, in this release or an earlier one.

    Returns
    -------
    Fit
    """
    fit = Fit(**storage.read_fit(path))
    if fit.estimation and not fit.converged:
        warn(ConvergenceWarning(f"{path}: this fit did not converge"))
    return fit


def warn_of_breaks(history: History) -> None:
    lost = history.days["loglik_prices"].isna()
    if lost.any():
        raise InputError(f"eta ran away on {lost.idxmax():%Y-%m-%d}: these prices do not suit the parameters")
    broken = history.prices["model_vol"].isna()
    if broken.any():
        dates = name_dates(pd.DatetimeIndex(history.prices["date"][broken].unique()))
        warn(
            AccuracyWarning(
                f"{broken.sum()} model prices break an arbitrage bound, and are left out: {dates}"
            )
        )

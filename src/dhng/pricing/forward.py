"""European options per unit of forward, each price checked against a second computation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers, Mask, stacked
from dhng.errors import InputError
from dhng.labels import relabel
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch, garch_values
from dhng.model.limits import MAX_DAYS, whole_number
from dhng.model.parameters import Parameters, method_name, require_parameters
from dhng.pricing.black import black_vega, intrinsic_call, total_vol_from_time_value
from dhng.pricing.direct import Maturity
from dhng.pricing.grid import LARGEST_STATE
from dhng.pricing.lookup import TABLE_RANGE, agreed_valuation, table_pair, total_vol_range
from dhng.pricing.mixture import mixture_for
from dhng.pricing.quadrature import QUADRATURES, laguerre_rule
from dhng.pricing.valuation import FIELDS, LEAST_VALUE, PER_LOG_ETA, VALUE

ENGINES = ("auto", "direct", "table")
# An AR(1)'s pair of tables costs about as much as direct prices at this many states.
_TABLE_FROM = 20
# Memory limits the maturities in a table from one sweep, and the days between an anchored table's first
# and last. Below that many days, there is an anchored table for each factor of two.
_SWEPT_MATURITIES = 300
_ANCHORED_BAND = 64
# Of log eta. Simulated prices are differenced over a step that is large beside their integral's error.
_SAMPLED_STEP = 0.01


@dataclass(frozen=True)
class ForwardPrices:
    """Undiscounted option prices per unit of forward.

    Attributes
    ----------
    moneyness : array
        The strike over the forward.
    time_value : array
        The price of the option that is out of the money.
    """

    moneyness: Floats
    time_value: Floats
    _find_slope: Callable[[], Floats] | None = field(default=None, repr=False, compare=False)

    @property
    def call(self) -> Floats:
        """The call's price. The put's is this less 1 - moneyness."""
        return self.time_value + intrinsic_call(self.moneyness)

    @cached_property
    def total_vol(self) -> Floats:
        """The implied volatility times the root of the time to expiry.

        It is NaN where the price breaks an arbitrage bound, or is too small to tell from rounding error.
        """
        vols = total_vol_from_time_value(self.moneyness, np.where(self.is_noise, 0, self.time_value))
        return relabel(vols, self.time_value)

    @property
    def is_noise(self) -> Mask:
        """True where the time value cannot be told from rounding error."""
        return np.abs(self.time_value) <= LEAST_VALUE * np.maximum(self.moneyness, 1)

    @cached_property
    def slope(self) -> Floats:
        """The derivative of the price in log eta. A simulation is repeated twice to find it."""
        if self._find_slope is None:
            raise InputError("these prices do not come from a model, so they have no slope in eta")
        return relabel(self._find_slope().reshape(self.time_value.shape), self.time_value)

    @property
    def log_vol_slope(self) -> Floats:
        """The derivative of log implied volatility in log eta."""
        return self.slope / (black_vega(self.moneyness, self.total_vol) * self.total_vol)


@dataclass(frozen=True)
class Contracts:
    """Checked options and their states, flattened, with the model and the method that price them."""

    garch: Garch
    process: EtaProcess
    method: str
    shape: tuple[int, ...]
    moneyness: Floats
    days: Integers
    h: Floats
    states: Floats

    @property
    def log_eta(self) -> Floats:
        return self.states[:, 0] + self.process.zeta

    @property
    def has_levels(self) -> bool:
        """True if prices integrate over eta's level, so that maturities share no work."""
        return self.method == "accurate" and self.process.sigma != 0

    def take(self, rows: Integers) -> Contracts:
        return replace(
            self,
            shape=rows.shape,
            moneyness=self.moneyness[rows],
            days=self.days[rows],
            h=self.h[rows],
            states=self.states[rows],
        )

    def by_maturity(self, rows: Integers) -> Iterator[tuple[Maturity, Integers]]:
        """Yield the groups of `rows` that share an MGF."""
        groups: dict[tuple[float, ...], list[int]] = {}
        for row in rows:
            groups.setdefault((self.days[row], self.h[row], *self.states[row]), []).append(row)
        for (days, h, *state), members in groups.items():
            mixture = mixture_for(self.method, self.process, int(days))
            maturity = Maturity(self.garch, self.process, int(days), float(h), np.array(state), mixture)
            yield maturity, np.array(members)

    def prices(self, values: Floats, find_slope: Callable[[], Floats] | None = None) -> ForwardPrices:
        """Shape these time values as the arguments were. By default their slope is this method's."""
        find_slope = find_slope or partial(_settled_slope, self)
        return ForwardPrices(self.moneyness.reshape(self.shape), values.reshape(self.shape), find_slope)


def contracts(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    method: str | None,
    memory: ArrayLike | None,
) -> Contracts:
    require_parameters(parameters)
    method = method_name(method)
    process = parameters.eta_process(method)
    columns = stacked(moneyness, days, h, eta)
    good = np.isfinite(columns) & (columns > 0)
    if not good.all():
        name = ("strike over forward", "days", "h", "eta")[np.argwhere(~good)[0, 0]]
        raise InputError(f"{name} must be positive, not {columns[~good][0]:g}")
    strikes, lengths, variances, etas = columns
    bad = (lengths % 1 != 0) | (lengths > MAX_DAYS)
    if bad.any():
        raise InputError(f"days must be whole trading days, at most {MAX_DAYS}, not {lengths[bad][0]:g}")
    states = process.state(np.ones_like(etas) if method == "hng" else etas, memory)
    return Contracts(
        garch=garch_values(parameters),
        process=process,
        method=method,
        shape=strikes.shape,
        moneyness=strikes.flatten(),
        days=lengths.flatten().astype(np.int64),
        h=variances.flatten(),
        states=states.reshape(-1, process.size),
    )


def single_maturity(
    parameters: Parameters, days: int, h: ArrayLike, eta: float, method: str | None, memory: ArrayLike | None
) -> Maturity:
    """Check one horizon and one state."""
    options = contracts(parameters, 1.0, whole_number("days", days, 1, MAX_DAYS), h, eta, method, memory)
    if options.days.size != 1:
        raise InputError("h and eta must be single numbers")
    return next(options.by_maturity(np.arange(1)))[0]


def forward_prices(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    method: str | None = "dhng",
    *,
    memory: ArrayLike | None = None,
    quadrature: str = "sinh",
    engine: str = "auto",
) -> ForwardPrices:
    """Price options at strike over forward `moneyness` and `days` trading days from expiry.

    `h` is tomorrow's physical variance and `eta` today's variance risk ratio; all four broadcast.
    The fits and the exhibits call this, so its default is the paper's formula, Theorem 3. It never simulates,
    not even for "accurate", and is therefore smooth in the state.

    `engine` is the direct recursion or the table, which hands on each price that it cannot settle.
    The paper's rule, `quadrature="laguerre"`, is applied as it stands, unchecked.
    """
    options = contracts(parameters, moneyness, days, h, eta, method, memory)
    return options.prices(settle(options, quadrature=quadrature, engine=engine)[VALUE])


def settle(
    options: Contracts, derivatives: bool = False, *, quadrature: str = "sinh", engine: str = "auto"
) -> Floats:
    """Compute a row for each field of a Valuation, with NaN for a price whose integral does not settle."""
    for name, value, choices in (("quadrature", quadrature, QUADRATURES), ("engine", engine, ENGINES)):
        if value not in choices:
            raise InputError(f"unknown {name} {value!r}; choose one of {', '.join(choices)}")
    results = np.full((FIELDS, options.days.size), np.nan)
    if quadrature == "laguerre":
        for maturity, rows in options.by_maturity(np.arange(options.days.size)):
            results[:, rows] = maturity.valuation(laguerre_rule(), options.moneyness[rows], derivatives)
        return results
    if engine != "direct" and options.process.size <= LARGEST_STATE and options.method != "exact":
        least_states = 1 if engine == "table" else _TABLE_FROM * options.process.size**2
        for rows in _table_groups(options, least_states):
            results[:, rows] = _from_tables(options.take(rows), derivatives)
    settle_missing(options, results, derivatives)
    return results


def settle_missing(options: Contracts, results: Floats, derivatives: bool) -> None:
    """Fill in, by the direct recursion, the valuations that tables left as NaN."""
    for maturity, rows in options.by_maturity(np.flatnonzero(np.isnan(results[VALUE]))):
        results[:, rows] = maturity.settle(options.moneyness[rows], derivatives)


def sampled_slope(time_values: Callable[[Contracts], Floats], options: Contracts) -> Floats:
    """Differentiate simulated prices in log eta, by a central difference on the same random numbers."""
    step = _SAMPLED_STEP * np.eye(options.process.size)[0]
    above = time_values(replace(options, states=options.states + step))
    below = time_values(replace(options, states=options.states - step))
    return (above - below) / (2 * _SAMPLED_STEP)


def _settled_slope(options: Contracts) -> Floats:
    return settle(options, derivatives=True)[PER_LOG_ETA]


def _table_groups(options: Contracts, least_states: int) -> Iterator[Integers]:
    """Yield the groups of rows that one pair of tables serves, if they have enough states to repay it."""
    if options.days.size < least_states:
        return
    order = np.argsort(options.days, kind="stable")
    days = options.days[order]
    if options.has_levels or options.process.size > 1:
        octaves = np.ceil(np.log2(days / _ANCHORED_BAND))
        bands = np.where(days > _ANCHORED_BAND, (days - 1) // _ANCHORED_BAND, octaves)
    else:
        bands = np.unique(days, return_inverse=True)[1] // _SWEPT_MATURITIES
    for rows in np.split(order, np.flatnonzero(np.diff(bands)) + 1):
        if max(np.unique(options.h[rows]).size, np.unique(options.states[rows]).size) >= least_states:
            yield rows


def _from_tables(options: Contracts, derivatives: bool) -> Floats:
    x = options.log_eta
    low, high = np.clip((x.min(), x.max()), *TABLE_RANGE)
    maturities = np.unique(options.days)
    pair = table_pair(
        options.garch,
        options.process,
        options.method,
        maturities,
        vols=total_vol_range(options.garch, options.days, options.h, np.exp(np.clip(x, low, high))),
        span=(low - 0.05, high + 0.05),
    )
    states = np.column_stack([x, options.states[:, 1:]])
    return agreed_valuation(pair, options.moneyness, options.days, options.h, states, derivatives)

"""European options per unit of forward, each price checked against a second computation."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers, stacked
from dhng.errors import InputError
from dhng.labels import relabel
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch, garch_values
from dhng.model.limits import MAX_DAYS, whole_number
from dhng.model.parameters import Parameters, require_parameters
from dhng.pricing.black import black_vega, intrinsic_call, total_vol_from_time_value
from dhng.pricing.direct import NOISE, Maturity, agree
from dhng.pricing.panel import TABLE_RANGE, total_vol_range
from dhng.pricing.quadrature import QUADRATURES, laguerre_rule, rule_for
from dhng.pricing.table import Table, build_table, table_values

# The least time value, per unit of the larger of forward and strike, that is not rounding error.
LEAST_VALUE = 10 * NOISE
ENGINES = ("auto", "direct", "table")
# Building the tables costs about as much as this many direct prices.
_TABLE_FROM = 300
# A table holds 1.3 kB for each maturity and node, so many maturities are split among several.
_MATURITIES_PER_TABLE = 300


@dataclass(frozen=True)
class ForwardPrices:
    """Undiscounted prices per unit of forward, at strike over forward `moneyness`.

    `time_value` is the price of the option that is out of the money.
    """

    moneyness: Floats
    time_value: Floats
    slope: Floats | None = None  # of the price in log eta

    @property
    def call(self) -> Floats:
        """The call's price. The put's is this less 1 - moneyness."""
        return self.time_value + intrinsic_call(self.moneyness)

    @cached_property
    def total_vol(self) -> Floats:
        """The implied volatility times the root of the time to expiry.

        NaN where the price breaks an arbitrage bound, or is too small to tell from rounding error.
        """
        vols = total_vol_from_time_value(self.moneyness, np.where(self.is_noise, 0, self.time_value))
        return relabel(vols, self.time_value)

    @property
    def is_noise(self) -> np.ndarray:
        """True where the time value cannot be told from rounding error."""
        return np.abs(self.time_value) <= LEAST_VALUE * np.maximum(self.moneyness, 1)

    @property
    def log_vol_slope(self) -> Floats:
        """The derivative of log implied volatility in log eta."""
        if self.slope is None:
            raise InputError("the derivative in log eta needs forward_prices(..., slope=True)")
        return self.slope / (black_vega(self.moneyness, self.total_vol) * self.total_vol)


@dataclass(frozen=True)
class Contracts:
    """Checked options and their states, flattened, with the model that prices them."""

    garch: Garch
    process: EtaProcess
    shape: tuple[int, ...]
    moneyness: Floats
    days: Integers
    h: Floats
    states: Floats

    def by_maturity(self, rows: Integers) -> Iterator[tuple[Maturity, Integers]]:
        """Yield the groups of `rows` that share an MGF."""
        groups: dict[tuple[float, ...], list[int]] = {}
        for row in rows:
            groups.setdefault((self.days[row], self.h[row], *self.states[row]), []).append(row)
        for (days, h, *state), members in groups.items():
            yield Maturity(self.garch, self.process, int(days), float(h), np.array(state)), np.array(members)


def contracts(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    method: str,
    memory: ArrayLike | None,
) -> Contracts:
    require_parameters(parameters)
    process = parameters.eta_process(method)
    columns = stacked(moneyness, days, h, eta)
    if not (good := np.isfinite(columns) & (columns > 0)).all():
        name = ("strike over forward", "days", "h", "eta")[np.argwhere(~good)[0, 0]]
        raise InputError(f"{name} must be positive, not {columns[~good][0]:g}")
    strikes, lengths, variances, etas = columns
    if (bad := (lengths % 1 != 0) | (lengths > MAX_DAYS)).any():
        raise InputError(f"days must be whole trading days, at most {MAX_DAYS}, not {lengths[bad][0]:g}")
    states = process.state(np.ones_like(etas) if method == "hng" else etas, memory)
    return Contracts(
        garch_values(parameters),
        process,
        strikes.shape,
        strikes.flatten(),
        lengths.flatten().astype(np.int64),
        variances.flatten(),
        states.reshape(-1, process.size),
    )


def single_maturity(
    parameters: Parameters, days: int, h: float, eta: float, method: str, memory: ArrayLike | None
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
    method: str = "dhng",
    *,
    memory: ArrayLike | None = None,
    quadrature: str = "sinh",
    engine: str = "auto",
    slope: bool = False,
) -> ForwardPrices:
    """Price options by Theorem 3, at strike over forward `moneyness` and `days` trading days from expiry.

    `h` is tomorrow's physical variance and `eta` today's variance risk ratio; all four broadcast.
    `method` is the order in eta's future: chng 0 (and hng, at eta = 1), auxiliary 1, dhng 2.
    `engine` is the direct recursion or the table, which hands on each price that it cannot settle.
    The paper's rule, `quadrature="laguerre"`, is applied as it stands, unchecked.
    """
    for name, value, choices in (("quadrature", quadrature, QUADRATURES), ("engine", engine, ENGINES)):
        if value not in choices:
            raise InputError(f"unknown {name} {value!r}; choose one of {', '.join(choices)}")
    options = contracts(parameters, moneyness, days, h, eta, method, memory)
    values, slopes = settled_values(options, quadrature, engine, slope).reshape(2, *options.shape)
    return ForwardPrices(options.moneyness.reshape(options.shape), values, slopes if slope else None)


def settled_values(
    options: Contracts, quadrature: str = "sinh", engine: str = "auto", slope: bool = False
) -> Floats:
    """Compute a row of time values, and one of their slopes in log eta if `slope` asks for it."""
    results = np.full((2, options.days.size), np.nan)
    is_many = options.h.size >= _TABLE_FROM and np.unique(options.h).size >= _TABLE_FROM
    tabulate = engine == "table" or (engine == "auto" and is_many)
    if tabulate and quadrature == "sinh" and options.process.size == 1:
        maturities = np.unique(options.days)
        for first in range(0, maturities.size, _MATURITIES_PER_TABLE):
            rows = np.flatnonzero(np.isin(options.days, maturities[first : first + _MATURITIES_PER_TABLE]))
            results[:, rows] = _from_tables(options, rows)
    for maturity, rows in options.by_maturity(np.flatnonzero(np.isnan(results[0]))):
        strikes = options.moneyness[rows]
        if quadrature == "laguerre":
            rule = laguerre_rule()
            results[0, rows] = maturity.values(rule, strikes)
        else:
            rule, results[0, rows] = maturity.settle(strikes)
        if slope:
            results[1, rows] = maturity.log_slopes(rule, strikes)
    return results


def _from_tables(options: Contracts, rows: Integers) -> Floats:
    days = options.days[rows]
    h = options.h[rows]
    x = options.states[rows, 0] + options.process.zeta
    low, high = np.clip((x.min(), x.max()), *TABLE_RANGE)
    vols = total_vol_range(options.garch, days, h, np.exp(np.clip(x, low, high)))
    tables = table_pair(options.garch, options.process, np.unique(days), vols, (low - 0.05, high + 0.05))
    return agreed_values(tables, options.moneyness[rows], days, h, x)


def table_pair(
    garch: Garch,
    process: EtaProcess,
    maturities: Integers,
    vols: tuple[float, float],
    span: tuple[float, float],
    fineness: int = 1,
) -> list[Table]:
    """Build two tables that share neither nodes nor points, for these `vols` and `span` of log eta."""
    return [
        build_table(
            garch, process, rule_for(*vols, step / fineness, reach), maturities, *span, fineness + more
        )
        for step, reach, more in ((0.13, 20.0, -1), (0.1, 30.0, 0))
    ]


def agreed_values(tables: list[Table], moneyness: Floats, days: Integers, h: Floats, x: Floats) -> Floats:
    """Return prices and slopes where the two tables agree, and NaN elsewhere."""
    coarse, fine = (table_values(table, moneyness, days, h, x) for table in tables)
    return np.where(agree(coarse[0], fine[0]), fine, np.nan)

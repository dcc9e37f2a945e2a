"""The pass through a sample that gives h, eta, the model's prices and the likelihood."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.errors import InputError
from dhng.estimation.engine.sample import Panel, Sample
from dhng.estimation.engine.score import RUNAWAY, Dynamics, Record, close_day
from dhng.model.eta import EtaProcess
from dhng.model.garch import garch_values, return_loglik, variance_path
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_vega, invert_time_value, total_vol_from_time_value, vega
from dhng.pricing.grid import LARGEST_STATE, interpolation_weights
from dhng.pricing.panel import direct_values
from dhng.pricing.quadrature import laguerre_rule, panel_rule
from dhng.pricing.table import Table, build_table, table_value, workspace
from dhng.pricing.vix import VixFormula, vix_formula, vix_squares
from dhng.settings.estimation import Settings

# How far from zeta the usual table of log eta reaches, and wider ones that are built if a day needs them.
# A larger state makes those dearer, and has fewer. Days beyond all are priced by the direct recursion.
_RADII = (1.5, 2.0, 3.0)
# Each change of table puts a minute jump in the likelihood, so a wider one is kept for a while.
_DAYS_IN_WIDER_TABLE = 250
# Log eta spikes upwards in a crisis, so an AR(1)'s tables are centred this far above zeta.
_SKEW = 0.25
# The market's total volatility starts the search for the model's, which from far above this would crawl.
_LARGEST_GUESS = 3.0


@dataclass(frozen=True)
class Model:
    """A model with its parameters and settings. `method` is hng, chng, auxiliary or dhng.

    `first_eta` is a fit's own value for the first day, which takes the place of the setting.
    """

    method: str
    parameters: Parameters
    sigma_e: float = 1.0
    rho: float = 0.0
    settings: Settings = field(default_factory=Settings)
    first_eta: float | None = None

    @property
    def is_dynamic(self) -> bool:
        return self.method in ("auxiliary", "dhng")

    @property
    def eta_process(self) -> EtaProcess:
        """The process that log eta follows. Auxiliary prices ignore its shocks, but eta still has them."""
        return self.parameters.eta_process("dhng" if self.is_dynamic else "chng")

    @property
    def starting_eta(self) -> float:
        return math.exp(self.parameters.zeta + self.first_state[0])

    @property
    def first_state(self) -> Floats:
        """The state of log eta on the first day. An ARMA's earlier days are at zeta, free of shocks."""
        eta = (self.first_eta or self.settings.first_eta) if self.is_dynamic else "zeta"
        if eta == "estimated":
            raise InputError("first_eta: only a fit can estimate it; to filter, give a number or 'zeta'")
        if self.method == "hng":
            eta = 1.0
        return np.zeros(self.eta_process.size) if eta == "zeta" else self.eta_process.state(eta)


@dataclass(frozen=True)
class Filtered:
    """The result of a pass. h[t + 1] and states[t] price day t; both have a row beyond the last day."""

    record: Record
    zeta: float
    return_loglik: Floats

    @property
    def loglik(self) -> Floats:
        """Each day's joint log-likelihood, which is NaN from the day on which the filter ran away."""
        return self.return_loglik + self.record.loglik

    @property
    def eta(self) -> Floats:
        return np.exp(self.zeta + self.record.states[:-1, 0])

    @property
    def errors(self) -> Floats:
        """The pricing errors, market less model in logs. NaN where a price breaks an arbitrage bound."""
        return self.record.observed - self.record.model


def run_filter(
    model: Model,
    sample: Sample,
    first_variance: float,
    first_state: Floats | None = None,
    refinement: int = 0,
) -> Filtered:
    """Filter a sample. `first_state` overrides the model's, and `refinement` makes the option rule finer."""
    parameters = model.parameters
    count = sample.dates.size
    h = variance_path(parameters, sample.excess_returns, first_variance)
    process = model.eta_process
    dynamics = Dynamics(
        process.transition,
        process.sigma * process.impulse,
        float(model.sigma_e),
        float(model.rho),
        model.settings.score == "equal",
    )
    prices = np.full((2, sample.observed.size), np.nan)
    days = np.full((2, count), np.nan)
    states = np.full((count + 1, process.size), np.nan)
    states[0] = model.first_state if first_state is None else first_state
    record = Record(sample.starts, sample.observed, h, prices[0], prices[1], states, days[0], days[1])
    if (h > 0).all():
        if sample.panel is None:
            horizons = sample.days_ahead(model.settings.vix_horizon)
            longest = int(horizons.max(initial=1))
            formula = vix_formula(parameters, parameters.eta_process(model.method), longest)
            _filter_vix(formula, horizons, dynamics, record, np.empty((4, longest)))
        else:
            _filter_options(model, sample.panel, dynamics, record, refinement)
    with np.errstate(all="ignore"):
        return Filtered(record, process.zeta, return_loglik(parameters, sample.excess_returns, h[:-1]))


@compiled(allocates=False)
def _filter_vix(
    formula: VixFormula, horizons: Integers, dynamics: Dynamics, record: Record, work: Floats
) -> None:
    for t in range(record.scores.size):
        if not abs(formula.zeta + record.states[t, 0]) < RUNAWAY:
            return
        longest = 0
        for i in range(record.starts[t], record.starts[t + 1]):
            longest = max(longest, horizons[i])
        vix_squares(formula, record.states[t], record.h[t + 1], longest, work)
        for i in range(record.starts[t], record.starts[t + 1]):
            square = work[0, horizons[i] - 1]
            slope = work[1, horizons[i] - 1]
            record.model[i] = math.log(square / horizons[i]) / 2
            record.slopes[i] = slope / square / 2
        close_day(dynamics, record, t)


def _filter_options(model: Model, panel: Panel, dynamics: Dynamics, record: Record, refinement: int) -> None:
    """Filter each run of days in the narrowest table that covers it, or else by the direct recursion."""
    garch = garch_values(model.parameters)
    process = model.parameters.eta_process(model.method)
    # The rule follows the market's volatilities, not the model's, so it is the same at every trial point.
    rule = panel_rule(panel.total_vol.min(), panel.total_vol.max(), refinement)
    if model.settings.quadrature == "laguerre":
        rule = laguerre_rule()
    maturities = np.flatnonzero(np.bincount(panel.days))
    zeta = process.zeta
    if model.is_dynamic:
        centre = zeta + (_SKEW if process.size == 1 else 0.0)
        radii = _RADII[: max(LARGEST_STATE + 1 - process.size, 0)]
        more_points = max(refinement, -1)
    else:
        centre = zeta + record.states[0, 0]
        radii = (0.001,)
        more_points = 0

    @cache
    def table(radius: float) -> Table:
        span = centre - radius, centre + radius
        return build_table(garch, process, rule, maturities, *span, more_points, model.parameters.sigma)

    t = 0
    count = record.scores.size
    while t < count and abs(zeta + record.states[t, 0]) < RUNAWAY:
        first = t
        for radius in radii:
            end = count if radius == radii[0] else min(t + _DAYS_IN_WIDER_TABLE, count)
            tried = table(radius)
            t = _filter_in_table(tried, zeta, panel, dynamics, record, t, end, *workspace(tried))
            if t > first:
                break
        else:
            rows = slice(panel.starts[t], panel.starts[t + 1])
            state = record.h[t + 1], record.states[t]
            values = direct_values(garch, process, rule, panel.moneyness[rows], panel.days[rows], *state)
            vols = total_vol_from_time_value(panel.moneyness[rows], values[0])
            with np.errstate(all="ignore"):
                record.model[rows] = np.log(vols)
                record.slopes[rows] = values[1] / (black_vega(panel.moneyness[rows], vols) * vols)
            close_day(dynamics, record, t)
            t += 1


@compiled(allocates=False)
def _filter_in_table(
    table: Table,
    zeta: float,
    panel: Panel,
    dynamics: Dynamics,
    record: Record,
    first: int,
    end: int,
    weights: Floats,
    sums: Floats,
) -> int:
    """Filter from day `first` up to `end`, or until the state leaves the table, and return that day."""
    for t in range(first, end):
        if not interpolation_weights(table.grid, zeta + record.states[t, 0], record.states[t], weights):
            return t
        for i in range(panel.starts[t], panel.starts[t + 1]):
            moneyness = panel.moneyness[i]
            value, slope = table_value(table, weights, moneyness, panel.days[i], record.h[t + 1], sums)
            vol = invert_time_value(moneyness, value, min(panel.total_vol[i], _LARGEST_GUESS))
            record.model[i] = math.log(vol)
            record.slopes[i] = slope / (vega(moneyness, vol) * vol)
        close_day(dynamics, record, t)
    return end

"""The pass through a sample that gives h, eta, the model's prices and the likelihood."""

import math
from functools import cache

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.estimation.engine.closed_days import level_factors
from dhng.estimation.engine.error_law import TABLE_REACH, ErrorLaw, shock_table
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import Panel, Sample
from dhng.estimation.engine.score import RUNAWAY, Dynamics, Filtered, close_day, correlated
from dhng.estimation.engine.volatility_polynomials import interpolated_log_vol
from dhng.model.garch import garch_values, return_loglik, variance_path
from dhng.pricing.black import invert_time_value, vega
from dhng.pricing.grid import LARGEST_STATE, interpolation_weights
from dhng.pricing.panel import direct_values
from dhng.pricing.quadrature import laguerre_rule, panel_rule
from dhng.pricing.table import CoefficientTable, build_table, table_value, workspace
from dhng.pricing.vix import VixFormula, vix_formula, vix_squares

# How far from zeta the usual table of log eta reaches, and wider ones that are built if a day needs them.
# Days beyond all are priced by the direct recursion.
_RADII = (1.5, 2.0, 3.0)
# Each change of table puts a minute jump in the likelihood, so a wider one is kept for a while.
_DAYS_IN_WIDER_TABLE = 250
# A rough pass gives up after this many days beyond the tables, as a wild trial point would take long.
_MOST_ROUGH_DIRECT_DAYS = 40
# Log eta spikes upwards in a crisis, so the tables are centred this far above zeta.
_SKEW = 0.25
# The market's total volatility starts the search for the model's, which from far above this would crawl.
_LARGEST_GUESS = 3.0


def run_filter(
    model: Model,
    sample: Sample,
    first_variance: float,
    first_state: Floats | None = None,
    refinement: int = 0,
) -> Filtered:
    """Filter a sample. `first_state` is the first day's, and `refinement` makes the option rule finer."""
    return _run(model, sample, first_variance, first_state, refinement, given_errors=None)


def simulate_prices(
    model: Model, sample: Sample, first_variance: float, random: np.random.Generator
) -> Filtered:
    """Draw the sample's prices from the model, as `observed`, along the sample's own returns.

    The sample's prices say only which are quoted, and roughly how large the options' volatilities are.
    """
    draws = model.error_law.draw(random, sample.observed.size)
    errors = model.sigma_e * correlated(draws, sample.day_of_price, model.rho, power=0.5)
    filtered = _run(model, sample, first_variance, first_state=None, refinement=1, given_errors=errors)
    return filtered._replace(observed=filtered.model + errors)


def _run(
    model: Model,
    sample: Sample,
    first_variance: float,
    first_state: Floats | None,
    refinement: int,
    given_errors: Floats | None,
) -> Filtered:
    process = model.eta_process
    dynamics = Dynamics(
        transition=process.transition,
        impulse=process.sigma * process.impulse,
        sigma_e=float(model.sigma_e),
        rho=float(model.rho),
        shock_table=shock_table(model.error_law),
        table_reach=TABLE_REACH,
        effective_prices=model.settings.effective_prices or sample.most_prices,
        equal_weights=model.settings.score == "equal",
        errors_are_given=given_errors is not None,
    )
    h = variance_path(model.parameters, sample.excess_returns, first_variance)
    with np.errstate(all="ignore"):
        returns = return_loglik(model.parameters, sample.excess_returns, h[:-1])
    filtered = Filtered(
        starts=sample.starts,
        observed=sample.observed if given_errors is None else given_errors,
        floors=sample.price_floors(model.settings.effective_prices),
        model=np.full(sample.observed.size, np.nan),
        slopes=np.full(sample.observed.size, np.nan),
        standardised=np.zeros(sample.observed.size),
        weights=np.zeros(sample.observed.size),
        h=h,
        zeta=process.zeta,
        states=np.full((h.size, process.size), np.nan),
        scores=np.full(returns.size, np.nan),
        return_loglik=returns,
        price_loglik=np.full(returns.size, np.nan),
    )
    first_day = 0
    if first_state is None:
        first_day = min(model.first_eta_day, sample.first_priced_day)
        first_state = model.first_state
    filtered.states[:first_day] = 0.0
    filtered.scores[:first_day] = 0.0
    filtered.price_loglik[:first_day] = 0.0
    filtered.states[first_day] = first_state
    if not (h > 0).all():
        return filtered
    if sample.panel is None:
        _filter_indices(model, sample, dynamics, filtered, first_day)
    else:
        _filter_options(model, sample.panel, dynamics, filtered, first_day, refinement)
    _add_log_densities(model.error_law, sample, filtered)
    return filtered


def _add_log_densities(law: ErrorLaw, sample: Sample, filtered: Filtered) -> None:
    with np.errstate(all="ignore"):
        densities = filtered.weights * law.log_density(filtered.standardised)
    filtered.price_loglik[:] += np.bincount(sample.day_of_price, densities, sample.dates.size)


def _filter_indices(
    model: Model, sample: Sample, dynamics: Dynamics, filtered: Filtered, first_day: int
) -> None:
    parameters = model.parameters
    horizons = sample.days_ahead(model.settings.vix_horizon)
    longest = int(horizons.max(initial=1))
    formula = vix_formula(parameters, parameters.eta_process(model.method), longest)
    log_factors = np.zeros(horizons.size)
    if model.closed_day_weight != 1 and horizons.size:
        shares = sample.open_shares(model.settings.vix_horizon)
        with np.errstate(all="ignore"):
            log_factors = np.log(level_factors(model.closed_day_weight, shares, sample.year_days))
    _filter_by_formula(formula, horizons, log_factors, dynamics, filtered, first_day, np.empty((4, longest)))


@compiled(allocates=False)
def _filter_by_formula(
    formula: VixFormula,
    horizons: Integers,
    log_factors: Floats,
    dynamics: Dynamics,
    filtered: Filtered,
    first_day: int,
    work: Floats,
) -> None:
    for t in range(first_day, filtered.scores.size):
        if not abs(formula.zeta + filtered.states[t, 0]) < RUNAWAY:
            return
        longest = 0
        for i in range(filtered.starts[t], filtered.starts[t + 1]):
            longest = max(longest, horizons[i])
        vix_squares(formula, filtered.states[t], filtered.h[t + 1], longest, work)
        for i in range(filtered.starts[t], filtered.starts[t + 1]):
            square = work[0, horizons[i] - 1]
            slope = work[1, horizons[i] - 1]
            filtered.model[i] = math.log(square / horizons[i]) / 2 + log_factors[i]
            filtered.slopes[i] = slope / square / 2
        close_day(dynamics, filtered, t)


def _filter_options(
    model: Model, panel: Panel, dynamics: Dynamics, filtered: Filtered, first_day: int, refinement: int
) -> None:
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
        centre = zeta + _SKEW
        radii = _radii(process.size)
        # With fewer points, an ARMA's table would distort the effect of its shocks on prices.
        more_points = max(refinement, -1 if process.size == 1 else 0)
    else:
        centre = zeta + filtered.states[first_day, 0]
        radii = (0.001,)
        more_points = 0

    @cache
    def table(radius: float) -> CoefficientTable:
        span = centre - radius, centre + radius
        return build_table(garch, process, rule, maturities, *span, more_points, model.parameters.sigma)

    t = first_day
    direct_days = 0
    count = filtered.scores.size
    while t < count and abs(zeta + filtered.states[t, 0]) < RUNAWAY:
        first = t
        for radius in radii:
            end = count if radius == radii[0] else min(t + _DAYS_IN_WIDER_TABLE, count)
            tried = table(radius)
            t = _filter_in_table(tried, panel, dynamics, filtered, t, end, *workspace(tried))
            if t > first:
                break
        else:
            direct_days += 1
            if refinement < 0 and radii and direct_days > _MOST_ROUGH_DIRECT_DAYS:
                return
            rows = slice(panel.starts[t], panel.starts[t + 1])
            h = filtered.h[t + 1]
            state = filtered.states[t]
            values = direct_values(garch, process, rule, panel.moneyness[rows], panel.days[rows], h, state)
            _close_priced_day(panel, dynamics, filtered, t, values)
            t += 1


def _radii(state_size: int) -> tuple[float, ...]:
    """List the tables to try. For an ARMA, a wider one costs more than the few days that it would serve."""
    if state_size == 1:
        return _RADII
    return _RADII[:1] if state_size <= LARGEST_STATE else ()


@compiled(allocates=False)
def _filter_in_table(
    table: CoefficientTable,
    panel: Panel,
    dynamics: Dynamics,
    filtered: Filtered,
    first: int,
    end: int,
    weights: Floats,
    sums: Floats,
) -> int:
    """Filter from day `first` up to `end`, or until the state leaves the table, and return that day."""
    for t in range(first, end):
        h = filtered.h[t + 1]
        state = filtered.states[t]
        if not interpolation_weights(table.grid, filtered.zeta + state[0], state, weights):
            return t
        for i in range(panel.starts[t], panel.starts[t + 1]):
            days = panel.days[i]
            is_repeat = i > panel.starts[t] and days == panel.days[i - 1]
            value, slope = table_value(table, weights, panel.moneyness[i], days, h, sums, is_repeat)
            _record_price(panel, filtered, i, value, slope)
        close_day(dynamics, filtered, t)
    return end


@compiled(allocates=False)
def _close_priced_day(panel: Panel, dynamics: Dynamics, filtered: Filtered, t: int, values: Floats) -> None:
    """Close a day from a row of its prices and a row of their slopes."""
    for i in range(values.shape[1]):
        _record_price(panel, filtered, panel.starts[t] + i, values[0, i], values[1, i])
    close_day(dynamics, filtered, t)


@compiled(inner=True, allocates=False)
def _record_price(panel: Panel, filtered: Filtered, i: int, value: float, slope: float) -> None:
    """Turn option i's time value, and its slope in log eta, into those of the log implied volatility."""
    if filtered.floors[i] > 0:
        # A smooth maximum, because a kink in the price would make the score, and so the likelihood, jump.
        ratio = max(value, 0.0) / filtered.floors[i]
        smooth = math.sqrt(math.sqrt(1 + ratio**4))
        value = filtered.floors[i] * smooth
        slope *= (ratio / smooth) ** 3
    log_vol, log_vol_slope = interpolated_log_vol(panel.polynomials, i, value)
    if not abs(log_vol) < math.inf:
        vol = invert_time_value(panel.moneyness[i], value, min(panel.total_vol[i], _LARGEST_GUESS))
        log_vol = math.log(vol)
        log_vol_slope = 1 / (vega(panel.moneyness[i], vol) * vol)
    filtered.model[i] = log_vol
    filtered.slopes[i] = slope * log_vol_slope

"""Prices, Greeks and the law of returns, at given parameters."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import QuantLib as ql

import dhng
from benchmarks.features.inputs import Inputs
from benchmarks.features.timing import Comparison, Work

SPOT = 100.0
STRIKE = 102.0
DAYS = 63
RATE = 0.02


def heston_pricer() -> Callable[[float, float], float]:
    """Build QuantLib's Heston engine once, and price with it from the same risk-neutral variance."""
    today = ql.Date(2, 1, 2020)
    ql.Settings.instance().evaluationDate = today
    rate = ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, ql.Actual360()))
    dividend = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, ql.Actual360()))
    theta = 0.035
    kappa = 4.0
    sigma = 0.6
    rho = -0.7
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    model = ql.HestonModel(ql.HestonProcess(rate, dividend, spot, theta, kappa, theta, sigma, rho))
    expiry = ql.EuropeanExercise(today + 360 * DAYS // 252)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), expiry)
    option.setPricingEngine(ql.AnalyticHestonEngine(model))

    def price(h: float, eta: float) -> float:
        model.setParams([theta, kappa, sigma, rho, 252 * h * eta])
        return option.NPV()

    return price


def normal_draws(count: int) -> Work:
    return lambda: np.random.default_rng(0).standard_normal(count)


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    yield from single_options(inputs)
    yield from panels(inputs)
    yield from laws_of_returns(inputs)


def single_options(inputs: Inputs) -> Iterator[Comparison]:
    parameters = inputs.fit.parameters
    states = inputs.fit.filtered[["h", "eta"]].sample(200, random_state=inputs.random).to_numpy().tolist()

    def at_each_state(price: Callable[[float, float], object]) -> Work:
        return lambda: [price(h, eta) for h, eta in states]

    def through_pricer(method: str) -> Work:
        pricer = dhng.pricer(parameters, method)
        return at_each_state(lambda h, eta: pricer.price("call", SPOT, STRIKE, DAYS, RATE, h=h, eta=eta))

    against_quantlib = partial(
        Comparison,
        yardstick_name="QuantLib's Heston engine",
        yardstick=at_each_state(heston_pricer()),
        repeats=len(states),
    )
    yield against_quantlib("One option, by a pricer", through_pricer("accurate"), goal=1)
    yield against_quantlib(
        "One option, by a pricer with the paper's formula", through_pricer("dhng"), goal=0.5
    )
    as_table = at_each_state(partial(dhng.price_options, parameters, "call", SPOT, STRIKE, DAYS, RATE))
    yield against_quantlib("One option, by `price_options`", as_table)


def panels(inputs: Inputs) -> Iterator[Comparison]:
    for size in (500, 100_000):
        book = inputs.book(size)
        prices = partial(dhng.price_options, **book)
        formula = partial(prices, method="dhng")
        name = f"{size:,} options at their own states"
        yield Comparison(f"Prices of {name}", prices, "The paper's formula", formula, goal=6)
        yield Comparison(f"Greeks of {name}", partial(prices, greeks=True), "Their prices", prices, goal=10)
        arma = partial(prices, parameters=replace(book["parameters"], theta=(-0.2,)))
        yield Comparison(f"Prices under an ARMA(1, 1) of {name}", arma, "An AR(1)", prices)


def laws_of_returns(inputs: Inputs) -> Iterator[Comparison]:
    parameters = inputs.fit.parameters
    state = inputs.fit.state()
    for days in (21, 252):
        strikes = np.linspace(90, 110, 101)
        smile = partial(dhng.price_options, parameters, "call", SPOT, strikes, days, RATE, **state)
        against_smile = partial(Comparison, yardstick_name="Prices at 101 strikes", yardstick=smile)
        density = partial(dhng.density, parameters, np.log(strikes / SPOT), days, **state)
        yield against_smile(f"The density over {days} days, at 101 points", density)
        yield against_smile(f"The moments over {days} days", partial(dhng.moments, parameters, days, **state))
        yield against_smile(f"Exact prices of {days} days at 101 strikes", partial(smile, method="exact"))
        paths = partial(dhng.simulate_paths, parameters, days, **state, paths=10_000)
        draws = normal_draws(2 * days * 10_000)
        yield Comparison(f"10,000 paths of {days} days", paths, "Drawing their shocks", draws)

"""One option at a new state on each call, by one contestant. `benchmarks.speed` runs these in turns.

Each runs in its own environment. It prints its prices of STATES, and then, for each line that it reads, the
CPU seconds that a price takes.
"""

import json
import sys
import time

SPOT = 100.0
STRIKE = 102.0
DAYS = 63
RATE = 0.02
# Daily variance and eta: volatilities of 10% to 30% under P.
STATES = [(4e-5 * 9 ** (i / 49), 0.8 + 0.02 * (17 * i % 50)) for i in range(50)]
PARAMETERS = (3.088, 1.9e-6, 0.57, 5.833e-6, 249.59, 0.102, 0.994, 0.042)


def pricer():
    import dhng

    kept = dhng.pricer(dhng.Parameters(*PARAMETERS))
    return lambda h, eta: kept.price("call", SPOT, STRIKE, DAYS, RATE, h=h, eta=eta)


def price_options():
    import dhng

    parameters = dhng.Parameters(*PARAMETERS)
    return lambda h, eta: dhng.price_options(parameters, "call", SPOT, STRIKE, DAYS, RATE, h, eta)


def quantlib(*engine_settings):
    """Heston's model from the same risk-neutral variance. The option and the engine are built once."""
    import QuantLib as ql

    today = ql.Settings.instance().evaluationDate = ql.Date(2, 1, 2020)
    rate, dividend = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, value, ql.Actual360())) for value in (RATE, 0.0)
    )
    theta = 0.035
    kappa = 4.0
    sigma = 0.6
    rho = -0.7
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    model = ql.HestonModel(ql.HestonProcess(rate, dividend, spot, theta, kappa, theta, sigma, rho))
    expiry = ql.EuropeanExercise(today + 360 * DAYS // 252)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), expiry)
    option.setPricingEngine(ql.AnalyticHestonEngine(model, *engine_settings))

    def price(h, eta):
        model.setParams([theta, kappa, sigma, rho, 252 * h * eta])
        return option.NPV()

    return price


def quantlib_adaptive():
    """The yardstick of the default engine's accuracy."""
    return quantlib(1e-13, 10**6)


def main():
    price = globals()[sys.argv[1]]()
    found = [price(*state) for state in STATES]
    print(json.dumps([one if isinstance(one, float) else one["price"].item() for one in found]), flush=True)
    for _ in sys.stdin:
        start = time.process_time()
        calls = 0
        while (taken := time.process_time() - start) < 0.05:
            for state in STATES:
                price(*state)
            calls += len(STATES)
        print(taken / calls, flush=True)


if __name__ == "__main__":
    main()

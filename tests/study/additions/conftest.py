from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.study.additions.rivals import ForecastScorer
from dhng.study.cells import Basis


@pytest.fixture(scope="package")
def scorer(world, sample):
    return ForecastScorer(world.market, "total", sample)


@pytest.fixture(scope="package")
def option_fits(vix_fits):
    """The fits to the VIX stand in for those to real options, which are slow."""
    return {
        name.replace("vix", "opt"): replace(fit, name=fit.name._replace(target="opt"), panel=Basis("real"))
        for name, fit in vix_fits.items()
    }


@pytest.fixture(scope="package")
def price(vix_fits):
    """Price quotes as calls, by the early DHNG fit at the state of each one's day."""
    early = vix_fits["dhng_vix_early"]

    def run(quotes, **keywords):
        state = {name: quotes["date"].map(early.days[name]) for name in ("h", "eta")}
        terms = [quotes[name] for name in ("forward", "strike", "days")]
        return dhng.price_options(
            early.fit.parameters, "call", *terms, 0.0, method="dhng", **state, **keywords
        )

    return run


@pytest.fixture(scope="package")
def followed(panel, world, price):
    """Selected options at the early DHNG fit's own volatilities, each quoted again a session later."""
    market = world.market
    first = panel[panel["date"].between("2007-06", "2008-12-30")].groupby("date").head(3)
    # A new strike each day, so that no contract is selected twice.
    first = first.assign(strike=first["strike"] + 1e-6 * np.arange(len(first)), selected=True)
    dates = first["date"].map(market.index.to_series().shift(-1))
    forward = first["forward"] * np.exp(dates.map(market["total_return"] - market["rate"]))
    later = first.assign(date=dates, forward=forward, days=first["days"] - 1, selected=False)
    quotes = pd.concat([first, later], ignore_index=True)
    return quotes.assign(implied_vol=price(quotes)["implied_vol"], years=quotes["days"] / 252)

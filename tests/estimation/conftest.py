import pytest

import dhng
from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted


@pytest.fixture(scope="session")
def planted(published):
    return Planted(published, sigma_e=0.091, rho=0.087)


@pytest.fixture(scope="session")
def world(planted):
    return SimulatedSample(planted, days=2000, seed=0, start="2005-01-03")


@pytest.fixture(scope="session")
def returns(world):
    return world.market["total_return"]


@pytest.fixture(scope="session")
def vix(world):
    return world.market["vix"]


@pytest.fixture(scope="session")
def rate(world):
    return 252 * world.market["rate"]


@pytest.fixture(scope="session")
def vix_fit(returns, vix, rate):
    return dhng.fit(returns, vix, rate=rate)

import numpy as np
import pytest
from scipy import stats

import dhng
from dhng.pricing.forward import forward_prices

H, ETA = 1.2e-4, 1.4


def test_one_day_is_normal(published):
    law, points = stats.norm(-ETA * H / 2, np.sqrt(ETA * H)), np.linspace(-0.04, 0.04, 9)
    assert dhng.density(published, points, 1, H, ETA) == pytest.approx(law.pdf(points))
    assert dhng.moments(published, 1, H, ETA) == pytest.approx((law.mean(), law.var(), 0, 3), abs=1e-7)


@pytest.mark.parametrize("method", ["chng", "auxiliary", "dhng", "accurate"])
def test_the_density_gives_the_moments_and_the_prices(published, method):
    points, step = np.linspace(-2, 1, 6001, retstep=True)
    mass = step * dhng.density(published, points, 63, H, ETA, method)
    assert mass.sum() == pytest.approx(1)
    expected = stats.rv_discrete(values=(np.arange(points.size), mass.clip(0) / mass.clip(0).sum())).stats(
        moments="sk"
    )
    found = dhng.moments(published, 63, H, ETA, method)
    assert (found.skewness, found.kurtosis - 3) == pytest.approx(expected, rel=1e-3)
    call = mass @ np.maximum(np.exp(points) - 1, 0)
    assert call == pytest.approx(forward_prices(published, 1.0, 63, H, ETA, method).call, rel=1e-4)


@pytest.mark.parametrize(
    ("measure", "method"), [("P", "dhng"), ("Q", "auxiliary"), ("Q", "dhng"), ("Q", None)]
)
def test_moments_agree_with_simulation(published, measure, method):
    paths = dhng.simulate_paths(published, 21, H, ETA, paths=400_000, measure=measure, method=method)
    batches = paths.returns.sum(axis=1).reshape(40, -1)
    found = [
        batches.mean(1),
        batches.var(1),
        stats.skew(batches, 1),
        stats.kurtosis(batches, 1, fisher=False),
    ]
    expected = dhng.moments(published, 21, H, ETA, method, measure=measure)
    assert np.abs((np.mean(found, axis=1) - expected) / stats.sem(found, axis=1)).max() < 4

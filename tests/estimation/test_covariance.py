import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.stats.sandwich_covariance import S_hac_simple

from dhng.estimation.engine.covariance import automatic_lags, long_run_covariance

NOISE = np.random.default_rng(0).normal(size=(3, 20_000))


@pytest.mark.parametrize("lags", [0, 1, 12])
def test_the_long_run_covariance_is_newey_and_wests(lags):
    rows = lfilter([1], [1, -0.7], NOISE[:, :300])
    np.testing.assert_allclose(long_run_covariance(rows, lags), S_hac_simple(rows.T, lags))


@pytest.mark.parametrize("rho", [0, 0.5, 0.95])
def test_automatic_lags_find_the_long_run_variance_of_an_autoregression(rho):
    rows = lfilter([1], [1, -rho], NOISE)
    found = long_run_covariance(rows, automatic_lags(rows)).diagonal().mean() / rows.shape[1]
    assert found == pytest.approx(1 / (1 - rho) ** 2, rel=0.2)

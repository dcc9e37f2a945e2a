import itertools
from dataclasses import replace

import numpy as np
import pytest

from dhng.compiled import compiled
from dhng.errors import InputError
from dhng.model.garch import garch_values
from dhng.model.published import published_parameters
from dhng.pricing.black import implied_total_vol, total_vol_from_time_value
from dhng.pricing.forward import contracts, forward_prices, settle
from dhng.pricing.grid import interpolation_weights
from dhng.pricing.panel import panel_vols
from dhng.pricing.quadrature import rule_for
from dhng.pricing.table import build_table, table_value, workspace
from dhng.pricing.transform import mgf

DISTANCES = np.array([-2, -1, 0, 1, 2])
STATES = list(itertools.product([1, 2, 5, 21, 63, 252], [1.5e-5, 1.2e-4, 2e-3], [0.3, 1.1, 10.0]))


def plain_total_vols(parameters, strikes, days, h, eta, method, vol):
    """Theorem 3's two probabilities, by the midpoint rule on a dense grid."""
    step = np.arcsinh(400) / 2000
    t = (np.arange(2000) + 0.5) * step
    u = np.sinh(t) / vol
    shifted, plain = (mgf(parameters, shift + 1j * u, days, h, eta, method) for shift in (1, 0))
    integrands = (strikes[:, None] ** (-1j * u) * (shifted - strikes[:, None] * plain) / (1j * u)).real
    return implied_total_vol(strikes, (1 - strikes) / 2 + integrands @ np.cosh(t) * step / (vol * np.pi))


@pytest.fixture(scope="module", params=["dhng", "auxiliary", "chng", "accurate"])
def grid(request, published):
    method = request.param
    p = published_parameters("chng_opt") if method == "chng" else published
    rows = []
    for days, h, eta in STATES:
        vol = float(forward_prices(p, 1.0, days, h, eta, method).total_vol)
        strikes = np.exp(DISTANCES * vol)
        expected = plain_total_vols(p, strikes, days, h, eta, method, vol)
        rows += [(strike, days, h, eta, value) for strike, value in zip(strikes, expected, strict=True)]
    return p, method, *np.array(rows).T


@pytest.mark.parametrize("engine", ["direct", "table"])
def test_numerical_error_is_below_1e5_everywhere(grid, engine):
    p, method, *options, expected = grid
    found = forward_prices(p, *options, method, engine=engine).total_vol
    assert np.abs(np.log(found / expected)).max() < 1e-5


def test_the_tables_alone_give_the_direct_recursions_parts_and_derivatives(grid, monkeypatch):
    p, method, strikes, days, h, eta, _ = grid
    rows = (days == 63) & (eta == 1.1) & (h == 1.2e-4) & np.tile(abs(DISTANCES) <= 1, len(STATES))
    options = contracts(p, strikes[rows], days[rows], h[rows], eta[rows], method, None)
    direct = settle(options, derivatives=True, engine="direct")
    monkeypatch.setattr("dhng.pricing.forward.settle_missing", lambda *arguments: None)
    np.testing.assert_allclose(
        settle(options, derivatives=True, engine="table"), direct, rtol=1e-3, atol=1e-8
    )


@pytest.mark.parametrize("phi", [0.994, 0.0, -0.8])
def test_eta_beyond_the_table_is_priced_and_not_clipped(published, phi):
    p, eta = replace(published, phi=phi), np.array([0.1, 0.2, 1.0, 12.0, 15.0])
    direct = forward_prices(p, 0.99, 30, 1e-4, eta, engine="direct")
    vols, slopes = panel_vols(p, 0.99, 30, 1e-4, eta)
    np.testing.assert_allclose(vols, direct.total_vol, rtol=1e-5)
    np.testing.assert_allclose(slopes, direct.log_vol_slope, rtol=1e-3)
    table = forward_prices(p, 0.99, 30, 1e-4, eta, engine="table")
    np.testing.assert_allclose(table.total_vol, direct.total_vol, rtol=1e-6)


@pytest.mark.parametrize("method", ["dhng", "accurate"])
def test_an_armas_tables_alone_give_the_direct_recursions_valuation(published, method, monkeypatch):
    p = replace(published, theta=(-0.4,), sigma=0.07)
    random = np.random.default_rng(0)
    x = random.normal(0, 0.4, 20)
    memory = random.normal(0, 0.03, (20, 1))
    options = contracts(p, 0.98, random.integers(17, 33, 20), 1e-4, np.exp(x), method, memory)
    direct = settle(options, derivatives=True, engine="direct")
    monkeypatch.setattr("dhng.pricing.forward.settle_missing", lambda *arguments: None)
    found = settle(options, derivatives=True, engine="table")
    np.testing.assert_allclose(found[0], direct[0], rtol=1e-5)
    np.testing.assert_allclose(found, direct, rtol=1e-3, atol=1e-8)


@pytest.mark.parametrize(
    ("phi", "theta", "limit"), [((0.99,), (-0.5,), 1e-5), ((0.45, 0.24, 0.14, 0.15), (), 2e-4)]
)
def test_an_armas_table_from_one_sweep_is_near_the_direct_recursion(published, phi, theta, limit):
    p = replace(published, phi=phi, theta=theta, sigma=0.1)
    process = p.eta_process()
    state = np.zeros(process.size)
    for shock in (0.2, 0.3, -0.1, 0.25):
        state = process.transition @ state + process.impulse * shock
    table = build_table(garch_values(p), process, rule_for(0.04, 0.1), np.array([30]), -1.2, 1.8)
    weights, work = workspace(table)
    assert interpolation_weights(table.grid, p.zeta + state[0], state, weights)
    found = [read_formula(table, weights, 0.97, work, False), read_formula(table, weights, 1.02, work, True)]
    direct = forward_prices(p, [0.97, 1.02], 30, 1e-4, np.exp(p.zeta + state[0]), memory=state[1:])
    values, slopes = np.transpose(found)
    np.testing.assert_allclose(total_vol_from_time_value([0.97, 1.02], values), direct.total_vol, rtol=limit)
    np.testing.assert_allclose(slopes, direct.slope, rtol=100 * limit)


@compiled()
def read_formula(table, weights, moneyness, work, is_repeat):
    return table_value(table, weights, moneyness, 30, 1e-4, work, is_repeat)


def test_the_models_nest(published):
    def calls(parameters, method, eta):
        return forward_prices(parameters, [0.9, 1.0, 1.05], 63, 1e-4, eta, method).call

    steady = np.exp(published.zeta)
    np.testing.assert_allclose(
        calls(replace(published, sigma=1e-9), "dhng", 2), calls(published, "auxiliary", 2)
    )
    np.testing.assert_allclose(calls(published, "auxiliary", steady), calls(published, "chng", steady))
    np.testing.assert_allclose(calls(published, "chng", 1), calls(published, "hng", 5))
    assert (calls(published, "dhng", 2) > 1.001 * calls(published, "auxiliary", 2)).all()


def test_laguerre_rule_is_right_only_where_the_mgf_has_died_out(published):
    def error(days, h):
        rough, fine = (
            forward_prices(published, 1.01, days, h, 0.7, quadrature=q) for q in ("laguerre", "sinh")
        )
        return abs(np.log(rough.total_vol / fine.total_vol))

    assert error(126, 4e-4) < 1e-4
    assert error(10, 2e-5) > 1e-2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0.0, 5, 1e-4, 1), "strike over forward must be positive"),
        ((1, 2.5, 1e-4, 1), "whole trading days"),
        ((1, 5, np.nan, 1), "h must be positive"),
        ((1, 5, 1e-4, 1, "heston"), "unknown method"),
    ],
)
def test_bad_arguments_are_named(published, arguments, message):
    with pytest.raises(InputError, match=message):
        forward_prices(published, *arguments)


def test_an_arma_with_several_roots_next_to_one_is_priced_without_a_table(published):
    phi = (1.934547787150394, 9.625820143277508e-05, -1.9345543570258648, 0.9998970747541008)
    parameters = replace(published, zeta=0.0, phi=phi, sigma=0.001)
    options = (parameters, [0.95, 1.05], 10, 1e-4, 1.0)
    by_table = forward_prices(*options, engine="table").time_value
    np.testing.assert_allclose(by_table, forward_prices(*options, engine="direct").time_value, rtol=1e-4)

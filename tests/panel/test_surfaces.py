"""From a volatility surface to an option panel. The coefficients are invented."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from dhng.errors import InputError
from dhng.io.options.recognition import open_option_tables, recognise_surface
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel, read_holdout
from dhng.panel.surfaces import read_surface
from dhng.settings.market import PAPER_MARKET
from dhng.settings.options import SelectionSettings, SurfaceSettings
from dhng.study.basis import option_basis
from dhng.study.cells import Basis
from dhng.study.section4_empirical.table_2_summary import summary_cells
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, YIELD
from tests.reading import load_market, scope_of

BETAS = (0.21, -0.04, 0.24, -0.02, -0.01)
DAYS = PAPER_MARKET.exchange.sessions("2018-01-02", "2018-12-31")
MARKET = invented.market("2016-01-04", "2019-12-31")


def coefficients(days=DAYS):
    """The level rises by a hundredth of a point a day."""
    frame = pd.DataFrame(
        {"Dates": days.strftime("%d-%b-%Y")} | {f"beta_{i + 1}": b for i, b in enumerate(BETAS)}
    )
    return frame.assign(beta_1=frame["beta_1"] + 1e-4 * frame.index)


def plain_vol(date, moneyness, dtm):
    level, term, slope, smile, smirk = BETAS
    years = dtm / 365
    m = math.log(1 / moneyness) / math.sqrt(years)
    vol = level + 1e-4 * DAYS.get_loc(date) + term * math.exp(-2 * math.sqrt(years))
    vol += smile * (1 - math.exp(-m * m)) * math.log(years / 5)
    if m >= 0:
        return vol + slope * m
    return max(vol + slope * math.tanh(m) + smirk * (1 - math.exp(27 * m**3)) * math.log(years / 5), 0.01)


@pytest.fixture
def save(tmp_path):
    def write(frame, name="a file.csv"):
        frame.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


@pytest.fixture
def path(save):
    return save(coefficients(), "coefficients.csv")


def load_surface(path):
    scope = Scope(MARKET)
    return read_surface(open_option_tables([path], scope.config, recognise_surface), scope)


def select(path, **settings):
    return build_panel([path], scope_of(MARKET, **settings), is_surface=True)


def test_coefficients_give_the_authors_formula_and_nothing_on_other_days(path):
    surface = load_surface(path)
    points = [(DAYS[7], moneyness, dtm) for moneyness in (0.7, 1.0, 1.04, 3.0) for dtm in (14, 180)]
    np.testing.assert_allclose(
        surface.vol(*zip(*points, strict=True)), [plain_vol(*point) for point in points]
    )
    assert np.isnan(surface.vol("2018-01-06", 1.0, 30))


def test_each_option_keeps_the_surfaces_variance_and_has_blacks_price_and_delta(path):
    panel = select(path).passed[::13]
    forward = SPOT * np.exp((RATE - YIELD) * panel["days"] / 252)
    vols = list(map(plain_vol, panel["date"], panel["strike"] / forward, panel["dtm"]))
    total = vols * np.sqrt(panel["dtm"] / 365)
    d1 = np.log(forward / panel["strike"]) / total + total / 2
    call = np.exp(-RATE * panel["days"] / 252) * (
        forward * norm.cdf(d1) - panel["strike"] * norm.cdf(d1 - total)
    )
    np.testing.assert_allclose(panel["implied_vol"] * np.sqrt(panel["days"] / 252), total)
    np.testing.assert_allclose(panel[["delta", "call_price"]], np.c_[norm.cdf(d1), call])
    assert panel["volume"].isna().all()


def test_deltas_are_spread_as_the_papers_are_or_uniformly(path, paper):
    edges = [0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85]
    counts = paper.query("table == '2' and column == 'count' and row.str.startswith('delta')")["published"]
    for deltas, weights in (("paper", counts.to_numpy(float)), ("uniform", np.diff(edges))):
        panel = select(path, surface=SurfaceSettings(deltas=deltas)).panel
        shares = np.histogram(panel["delta"], edges)[0] / len(panel)
        np.testing.assert_allclose(shares, weights / weights.sum(), atol=0.003)


def test_expiries_are_the_listed_or_the_monthly_ones_within_the_selections_limits(path):
    def expiries(panel):
        return panel.loc[panel["date"] == "2018-03-06", "expiry"].dt.strftime("%m-%d").tolist()

    monthly = select(path, surface=SurfaceSettings(expiries="monthly")).panel
    assert expiries(monthly) == ["04-20", "05-18", "06-15", "07-20", "08-17"]
    found = select(path, selection=SelectionSettings(max_dtm=24, min_delta=0.4, max_delta=0.6))
    assert expiries(found.panel) == ["03-21", "03-23", "03-26", "03-28", "03-29"]
    assert found.panel["delta"].between(0.4, 0.6).all()
    assert select(path).panel.groupby("date").size().max() == 6


def test_each_contract_is_followed_for_one_session(path):
    rows = select(path).passed
    panel, later = rows[rows["selected"] & (rows["date"] < DAYS[-1])], rows[~rows["selected"]]
    moved = panel.assign(date=DAYS[DAYS.get_indexer(panel["date"]) + 1], days=panel["days"] - 1)
    columns = ["date", "expiry", "strike", "days"]
    assert moved[columns].to_numpy().tolist() == later[columns].to_numpy().tolist()


def test_a_grid_gives_the_panel_of_the_surface_that_it_samples_as_far_as_it_reaches(save):
    days = DAYS[:3]
    grid = pd.MultiIndex.from_product(
        [days, range(20, 121, 10), np.exp(np.linspace(-0.3, 0.2, 101))], names=["date", "dtm", "moneyness"]
    ).to_frame(index=False)
    grid = grid.assign(implied_vol=list(map(plain_vol, grid["date"], grid["moneyness"], grid["dtm"])))
    grid = grid.assign(strike=SPOT * grid.pop("moneyness"), forward=SPOT)
    ours = select(save(grid, "grid.csv")).panel
    whole = select(save(coefficients(days))).panel
    within = whole[whole["dtm"].between(20, 120)]
    assert 0 < len(ours) == len(within) < len(whole)
    np.testing.assert_allclose(ours[["strike", "implied_vol"]], within[["strike", "implied_vol"]], rtol=0.003)


def test_a_surface_is_a_proxy_on_all_days_and_its_counts_are_no_findings(save):
    found = select(save(coefficients()), start="2016-01-04", end="2019-12-31")
    assert found.summary["surface"]["lacks"] == ["quote noise", "volumes", "2016-2017", "2019"]
    assert found.chains["date"].dt.day_of_week.unique().tolist() == [2]
    assert found.chains["call_price"].min() > 0.05
    basis = option_basis(found.summary, found.panel, DAYS)
    assert basis.kind == "proxy"
    days = MARKET.assign(vix=20.0)
    cells = summary_cells(days, found.panel, "price", Basis("real"), basis, is_surface=True)
    counted = cells[(cells["column"] == "count") & cells["value"].notna()]
    assert counted["row"].tolist() == ["returns", "vix", "all"]


def test_the_order_of_days_and_their_repeats_do_not_matter_and_the_file_can_be_held_out(path, save):
    again = save(pd.concat([coefficients()[::-1], coefficients()[:5]]), "saved again.csv")
    panel = select(path).panel
    pd.testing.assert_frame_equal(select(again).panel, panel)
    assert (
        read_holdout([again], Scope(MARKET)).points["implied_vol"].tolist() == panel["implied_vol"].tolist()
    )


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("beta_3", None, "line 5.*beta_3"),
        ("beta_1", 21.0, "line 5.*no plausible volatility"),
        ("Dates", "02-Jan-2018", "line 5.*2018-01-02 comes a second time"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(save, column, cell, message):
    frame = coefficients()
    frame.loc[3, column] = cell
    with pytest.raises(InputError, match=f"a file.csv.*{message}"):
        load_surface(save(frame))


@pytest.mark.slow
def test_the_published_surface_agrees_with_real_quotes(shared_data):
    market = load_market(shared_data / "public", "2018-01-02", need_vix=False).frame
    surface = load_surface(shared_data / "public" / "Time_series_of_betas_random.csv")
    with pytest.warns(UserWarning, match="left out"):
        quotes = read_holdout([shared_data / "spx-chains-2019"], Scope(market)).points
    vols = surface.vol(quotes["date"], quotes["strike"] / quotes["forward"], quotes["dtm"])
    errors = vols - quotes["implied_vol"] * np.sqrt(quotes["years"] * 365 / quotes["dtm"])
    assert np.sqrt((errors**2).mean()) < 0.01

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import dhng

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def chain(vix_fit):
    """Calls and puts of one day, priced by the model itself."""
    day = vix_fit.filtered.index[500]
    terms = [["call", "put"], [90, 97, 99, 101, 103], [5, 20, 40, 60, 80, 120]]
    rows = pd.MultiIndex.from_product(terms, names=["kind", "strike", "days"]).to_frame(index=False)
    rows = rows[(rows["strike"] > 90) | (rows["days"] > 5)]
    rate = vix_fit.filtered.loc[day, "rate"]
    price = vix_fit.price(rows["kind"], 100, rows["strike"], rows["days"], rate, date=day)["price"]
    return rows.assign(date=day, spot=100, price=price)


def test_quotes_that_the_model_made_lie_on_its_smile(vix_fit, chain):
    smile = vix_fit.smile(chain)
    assert len(smile) == len(chain) / 2
    assert (smile["kind"] == np.where(smile["strike"] < smile["forward"], "put", "call")).all()
    pd.testing.assert_series_equal(smile["days"], chain["days"].loc[smile.index])
    np.testing.assert_allclose(smile["model_vol"], smile["market_vol"], rtol=1e-6)
    panels = vix_fit.plot_smile(chain).axes
    assert [panel.get_title().split()[0] for panel in panels] == ["20", "40", "60", "120"]
    for market, model in (panel.lines for panel in panels):
        np.testing.assert_allclose(
            np.interp(market.get_xdata(), *model.get_data()), market.get_ydata(), rtol=2e-3
        )


def test_a_fit_to_options_shows_its_own_and_others_ask_for_quotes(published, world, returns, vix_fit, chain):
    quotes = world.options[world.options["date"] <= returns.index[29]]
    fit = dhng.filter(published, returns[:30], options=quotes, sigma_e=0.09)
    own = fit.fitted[fit.fitted["date"] == returns.index[20]]
    smile = fit.smile(date=returns.index[20], state=fit.state(returns.index[20]), method="dhng")
    np.testing.assert_allclose(smile["model_vol"], own["model_vol"], rtol=1e-4)
    with pytest.raises(dhng.InputError, match="holds no options"):
        vix_fit.plot_smile()
    with pytest.raises(dhng.InputError, match="none is of 2005-01-04"):
        vix_fit.smile(chain, "2005-01-04")


def test_a_forecast_is_drawn_after_its_past_and_beside_its_outcome(vix_fit, vix):
    day, options = vix.index[500], {"paths": 100, "level": 0.8}
    figure, forecast = vix_fit.plot_forecast(5, date=day, **options), vix_fit.forecast(5, date=day, **options)
    outcome, mean, _ = figure.axes[0].lines
    np.testing.assert_allclose(outcome.get_xydata()[-6:], np.c_[0:6, vix[500:506]])
    np.testing.assert_allclose(mean.get_xydata(), np.c_[1:6, forecast["vix"]])
    outcome, mean, *_ = figure.axes[1].lines
    assert outcome.get_xydata()[-5] == pytest.approx(mean.get_xydata()[0])  # tomorrow's variance is known
    assert figure.get_suptitle() == "Forecasts with 80% intervals"


def test_a_model_of_returns_alone_has_a_forecast_to_draw(published, returns):
    assert len(dhng.filter(published, returns[:50], model="hng").plot_forecast(1, paths=100).axes) == 2


def test_several_indices_are_not_averaged(published, returns, vix):
    fit = dhng.filter(
        published, returns[:50], pd.DataFrame({"VIX": vix, "VIX3M": 1.1 * vix[10:]}), sigma_e=0.1
    )
    np.testing.assert_allclose(fit.plot().axes[1].lines[0].get_ydata(), vix[:50])

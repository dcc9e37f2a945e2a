import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dhng as library
from dhng.cli.main import main
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD

DAY = "2019-03-05"
OPTION = "kind,spot,strike,days,rate,h,eta{}\ncall,100,100,126,0.02,{},1.1{}\n"


@pytest.fixture(scope="module")
def returns():
    days = invented.market("2019-01-02", "2019-03-06").index.rename("date")
    return pd.Series(np.random.default_rng(0).normal(0, 0.01, len(days)), days, name="return")


@pytest.fixture(scope="module")
def fit(published, returns):
    return library.filter(published, returns, 15 + 100 * returns, sigma_e=0.05, rate=RATE)


@pytest.fixture(scope="module")
def chain():
    return invented.quotes([DAY], strikes=range(2700, 2901, 50))


@pytest.fixture
def dhng(capsys, tmp_path, monkeypatch, fit):
    """Runs a command, with `given` in the file of that name. What it prints goes to out.csv as well."""
    monkeypatch.chdir(tmp_path)
    fit.save("fit.json")

    def run(command, given=None):
        if given is not None:
            text = given.to_csv(index=False) if isinstance(given, pd.DataFrame) else given
            Path("given").write_bytes(text if isinstance(text, bytes) else text.encode())
        status = main(command.split())
        out, error = capsys.readouterr()
        Path("out.csv").write_text(out, encoding="utf-8")
        return (pd.read_csv(io.StringIO(out)) if status == 0 else None), error

    return run


@pytest.mark.parametrize(
    "writer", [invented.cboe_2022, invented.cboe_json, invented.yfinance, invented.opprcd]
)
def test_smile_sets_the_models_volatility_beside_the_markets(writer, dhng, chain, fit):
    flag = f"--quote-date {DAY}" if writer is invented.yfinance else ""
    smile, message = dhng(f"smile given --params fit.json {flag}", writer(chain))
    assert "warning" not in message
    assert f"priced 15 of the 30 quotes of {DAY} with h and eta of {DAY}" in message
    assert smile.kind.tolist() == (["put"] * 3 + ["call"] * 2) * 3
    assert smile.days.unique().tolist() == [23, 31, 51]
    np.testing.assert_allclose(smile.market_vol, 100 * VOL, rtol=1e-6)
    model = fit.price(smile.kind, SPOT, smile.strike, smile.days, RATE, YIELD, date=DAY)
    np.testing.assert_allclose(smile.model_vol, 100 * model.implied_vol, rtol=1e-6)


def test_smile_fits_the_state_to_quotes_of_a_day_that_the_fit_lacks(dhng, chain):
    command = "smile given --params fit.json --quote-date 2019-03-08"
    smile, message = dhng(command, invented.yfinance(chain))
    assert "has no state for 2019-03-08, so h and eta are fitted to the quotes" in message
    assert smile.model_vol.tolist() == pytest.approx(dhng(f"{command} --calibrate")[0].model_vol.tolist())
    assert "not among the filtered trading days" in dhng(f"{command} --filtered")[1]


def test_smile_of_calls_alone_on_any_underlying(dhng, chain):
    calls = invented.yfinance(chain[chain.side == "C"].assign(root="XSP", iv=0.3))
    command = f"smile given --params fit.json --quote-date {DAY} --expiry 2019-04-05"
    assert "give --spot and --dividend" in dhng(command, calls)[1]
    smile, message = dhng(f"{command} --spot {SPOT}")
    assert smile is None
    assert "dividend" in message
    smile, _ = dhng(f"{command} --spot {SPOT} --dividend {YIELD} --plot smile.png")
    np.testing.assert_allclose(smile.market_vol, [100 * VOL] * 5, rtol=1e-6)
    assert Path("smile.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--params fit.json", "--quote-date YYYY-MM-DD"),
        ("--params fit.json --quote-date 2019-03-09", "the trading day before was 2019-03-08"),
        ("--params fit.json --quote-date 2018-03-05", "fit.json: begins on 2019-01-02"),
        (
            f"--params fit.json --quote-date {DAY} --expiry 2019-04-06",
            "its expiries are 2019-04-05, 2019-04-18",
        ),
        (f"--params dhng_opt --quote-date {DAY}", "has parameters but no h and eta"),
    ],
)
def test_smile_refuses_in_one_line(flags, cause, dhng, chain):
    _, message = dhng(f"smile given {flags}", invented.yfinance(chain))
    assert cause in message
    assert message.count("\n") == 1


@pytest.mark.parametrize("first", ["read options given", "smile given --params fit.json"])
def test_what_one_command_prints_a_filter_and_a_smile_accept(first, dhng, chain, returns):
    returns.to_csv("returns.csv")
    dhng(first, invented.cboe_2022(chain))
    Path("out.csv").rename("printed.csv")
    for command in (
        f"filter --params dhng_opt --returns returns.csv --rate {RATE} --fitted --options printed.csv",
        "smile printed.csv --params fit.json",
    ):
        found, message = dhng(command)
        assert "warning" not in message
        np.testing.assert_allclose(found.market_vol, 100 * VOL, rtol=1e-6)


def test_price_accepts_a_smile(dhng, chain, fit):
    smile, _ = dhng("smile given --params fit.json", invented.cboe_2022(chain))
    priced, message = dhng(f"price out.csv --params fit.json --date {DAY} --greeks")
    assert not message
    expected = fit.price(smile.kind, SPOT, smile.strike, smile.days, RATE, YIELD, date=DAY, greeks=True)
    numbers = expected.columns.drop("date")
    np.testing.assert_allclose(priced[numbers], expected[numbers], rtol=1e-5)


def test_price_takes_a_book_as_read_options_prints_it(dhng, chain, fit):
    dhng("read options given", invented.cboe_2022(chain))
    Path("out.csv").rename("book.csv")
    priced, message = dhng("price book.csv --params fit.json")
    assert not message
    assert len(priced) == len(chain)
    assert priced.days.unique().tolist() == [23, 31, 51]
    expected = fit.price(priced.kind, SPOT, priced.strike, priced.days, RATE, YIELD, date=DAY)
    np.testing.assert_allclose(priced[["price", "forward"]], expected[["price", "forward"]], rtol=1e-5)
    assert "market_implied_vol" in priced


def test_price_shows_the_day_the_rate_and_the_forward_that_it_took(dhng, fit):
    priced, _ = dhng("price given --params fit.json", "kind,spot,strike,days\nput,100,95,21\n")
    expected = fit.price("put", 100, 95, 21).iloc[0]
    assert priced.date[0] == "2019-03-06"
    assert priced.loc[0, ["price", "rate", "forward"]].tolist() == pytest.approx(
        [expected["price"], RATE, expected["forward"]]
    )
    moved, _ = dhng("price given --params fit.json", priced.assign(spot=90))
    assert moved.price[0] == pytest.approx(fit.price("put", 90, 95, 21).price[0])


def test_price_calibrates_on_the_files_own_day(dhng, fit):
    options = pd.DataFrame({"date": ["2019-02-01"], "kind": "put", "spot": 100, "strike": 95, "days": 21})
    expected = fit.price("put", 100, 95, 21, state=fit.calibrate(30, date="2019-02-01")).price[0]
    assert dhng("price given --params fit.json --vix 30", options)[0].price[0] == pytest.approx(expected)
    several = pd.concat([options, options.assign(date=DAY)])
    assert "has several dates" in dhng("price given --params fit.json --vix 30", several)[1]


def test_price_takes_each_rows_state_from_its_date(dhng, fit):
    days = ["2019-02-01", DAY]
    options = pd.DataFrame({"date": days, "kind": "put", "spot": 100, "strike": 95, "days": 21})
    for flag, state_of in (("", fit.pricing_state), ("--filtered", fit.state)):
        expected = [fit.price("put", 100, 95, 21, state=state_of(day)).price[0] for day in days]
        assert dhng(f"price given --params fit.json {flag}", options)[0].price.tolist() == pytest.approx(
            expected
        )
    assert "dhng filter" in dhng("price given --params fit.json", options.assign(date="2019-03-08"))[1]


def test_calendar_days_beside_the_dates_give_way_to_the_expiry(dhng, published):
    rows = "date,expiry,kind,spot,strike,days,rate,h,eta\n2019-04-01,2019-05-31,put,50,48,{},0.02,1e-4,1.1\n"
    expected = library.price_options(published, "put", 50, 48, 42, 0.02, 1e-4, 1.1).price[0]
    for days in (60, 42):
        priced, _ = dhng("price given --params dhng_opt", rows.format(days))
        assert (priced.days[0], priced.price[0]) == (42, pytest.approx(expected))
    assert dhng("price given --params dhng_opt", rows.format(20))[0] is None


@pytest.mark.parametrize("maturity", [{"days": 63}, {"date": "2019-04-01", "expiry": "2019-06-28"}])
@pytest.mark.parametrize("percent", [{"dividend": 0.7}, {"dividend": 1.3}, {"rate": 0.4}])
def test_a_small_percentage_is_not_taken_for_a_decimal(dhng, maturity, percent):
    terms = {"kind": ["call"], "spot": 50, "strike": 50, "rate": 0.02, "h": 1e-4, "eta": 1.1}
    priced, message = dhng("price given --params dhng_opt", pd.DataFrame(terms | maturity | percent))
    assert priced is None
    assert "decimal" in message


def test_the_state_can_be_calibrated(dhng, chain, fit):
    filtered, _ = dhng("smile given --params fit.json", invented.cboe_2022(chain))
    Path("given").rename("chain.csv")
    smile, message = dhng("smile chain.csv --params fit.json --calibrate")
    assert "calibrated h = " in message
    assert "price_ratio" in message
    errors = [np.log(found.model_vol / found.market_vol) for found in (smile, filtered)]
    assert (errors[0] ** 2).mean() < (errors[1] ** 2).mean()
    option = "kind,spot,strike,days,rate\ncall,100,100,21,0\n"
    for flags, state in (
        ("--vix 30", fit.calibrate(30)),
        (f"--calibrate --date {DAY}", fit.calibrate(date=DAY)),
        ("--quotes chain.csv", fit.calibrate(options=filtered.drop(columns="delta"))),
    ):
        priced, _ = dhng(f"price given --params fit.json {flags}", option)
        assert priced.price[0] == pytest.approx(
            fit.price("call", 100, 100, 21, 0, state=state).price[0], 1e-4
        )
    smile, _ = dhng("smile chain.csv --params fit.json --vix 30")
    expected = fit.price(
        "call", smile.forward, smile.strike, smile.days, 0, state=fit.calibrate(30, date=DAY)
    )
    np.testing.assert_allclose(smile.model_vol, 100 * expected.implied_vol, rtol=1e-6)
    assert "--vix needs a saved fit" in dhng("price given --params dhng_opt --vix 30")[1]
    assert (
        "its own h or eta" in dhng("price given --params fit.json --vix 30", OPTION.format("", 1e-4, ""))[1]
    )


def test_price_uses_a_lookalike_column_or_warns_of_it(dhng):
    def price(name):
        found, message = dhng("price given --params dhng_opt", OPTION.format(f",{name}", 1e-4, ",0.03"))
        return found.price[0], message

    assert price("Dividend Yield") == price("dividend")
    assert price("dividend")[0] < price("note")[0] == price("q")[0]
    assert "the column q is ignored" in price("q")[1]
    assert not price("note")[1]


def test_price_refuses_an_annual_h_and_takes_its_unit(dhng):
    daily, _ = dhng("price given --params dhng_opt", OPTION.format("", 0.04 / 252, ""))
    assert "--h-unit" in dhng("price given --params dhng_opt", OPTION.format("", 0.04, ""))[1]
    annual, message = dhng("price given --params dhng_opt --h-unit annual")
    assert (annual.price[0], message) == (pytest.approx(daily.price[0]), "")


def test_price_echoes_text_as_text(dhng):
    russian = OPTION.format(",name", 1e-4, ",Портфель опционов").encode("cp1251")
    assert (
        dhng("price given --params dhng_opt --encoding cp1251", russian)[0]["name"][0] == "Портфель опционов"
    )
    dhng("price given --params dhng_opt", OPTION.format(",note,=SUM(A1)", 1e-4, ",=1+1,m² ½"))
    for _ in range(2):
        header, row = Path("out.csv").read_text(encoding="utf-8").splitlines()
        assert ",note,'=SUM(A1),price," in header
        assert ",'=1+1,m² ½," in row
        dhng("price out.csv --params dhng_opt")


def test_too_many_paths_are_refused_before_any_file_is_read(dhng):
    assert "10,000,000" in dhng("price absent.csv --params dhng_opt --paths 1000000000000")[1]


def test_a_smile_of_simulated_quotes_stays_labelled(dhng, chain):
    smile, message = dhng("smile given --params fit.json", invented.opprcd(chain).assign(dhng_simulated=1))
    assert "these quotes are simulated" in message
    assert set(smile.dhng_simulated) == {1}

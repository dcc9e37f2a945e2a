import io

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.cli.main import main
from dhng.pseudo.files import write_market_files
from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted

OPTIONS = "kind,spot,strike,days,rate,h,eta\ncall,100,108,63,0,1.2e-4,1.7\nput,100,95,21,0.05,1.2e-4,1.1\n"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("dhng", "chng"):
        values = dhng.published_parameters(f"{name}_opt").to_dict() | dhng.published_errors(f"{name}_opt")
        (tmp_path / f"{name}.yaml").write_text("".join(f"{key}: {value}\n" for key, value in values.items()))

    def run(line, *paths):
        return main([*line.split(), *map(str, paths)]), *capsys.readouterr()

    return run


@pytest.fixture
def files(tmp_path, published):
    world = SimulatedSample(Planted(published, 0.09, 0.1), days=600, seed=0)
    world.market["close"].to_csv(tmp_path / "index.csv")
    world.market["price_return"].rename("change").mul(100).to_csv(tmp_path / "percent.csv")
    world.market["vix"].rename("level").to_csv(tmp_path / "volatility.csv")
    world.options.to_csv(tmp_path / "panel.csv", index=False)
    return world


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.parametrize(
    ("method", "price"), [("dhng", 1.656497), ("auxiliary", 1.5625335), ("chng", 1.793474)]
)
def test_price_keeps_the_files_columns_and_adds_the_price(command, tmp_path, method, price):
    (tmp_path / "o.csv").write_text(OPTIONS)
    code, out, err = command(f"price o.csv --params dhng.yaml --method {method}")
    assert (code, err) == (0, "")
    pd.testing.assert_frame_equal(table(out)[table(OPTIONS).columns], table(OPTIONS))
    assert table(out)["price"][0] == pytest.approx(price, abs=1e-7)


def test_price_reads_a_spreadsheets_file_and_keeps_its_other_columns(command, tmp_path):
    (tmp_path / "clean.csv").write_text(OPTIONS)
    notes = ["desk", "007", "née"]
    lines = [f"{line};{note}" for line, note in zip(OPTIONS.replace(",", ";").split(), notes, strict=True)]
    (tmp_path / "saved.csv").write_text("\r\n".join(lines).replace(".", ",").title(), "utf-16")
    clean, saved = (command(f"price {name}.csv --params dhng.yaml")[1] for name in ("clean", "saved"))
    assert table(saved)["price"].tolist() == table(clean)["price"].tolist()
    assert ",007," in saved


def test_exact_prices_have_a_standard_error(command, tmp_path):
    (tmp_path / "o.csv").write_text(OPTIONS)
    exact = table(command("price o.csv --params dhng.yaml --method exact")[1])
    assert exact["price"][0] == pytest.approx(1.6565, rel=2e-3)
    assert exact["standard_error"].between(0, 1e-3, "neither").all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OPTIONS.replace("put", "swap"), "o.csv, line 3: kind must be call or put"),
        (OPTIONS.replace("0.05", "5"), "rate must be an annual decimal"),
        (OPTIONS.replace("108", "x"), "o.csv, line 2: strike 'x'"),
        (OPTIONS.replace("eta", "other"), "o.csv: has no column eta"),
    ],
)
def test_price_refuses_in_one_line(command, tmp_path, text, message):
    (tmp_path / "o.csv").write_text(text)
    code, out, err = command("price o.csv --params dhng.yaml")
    assert (code, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_fit_save_update_and_price(command, tmp_path, files):
    data = "--prices index.csv --vix volatility.csv --rate 0.03"
    code, out, _ = command(f"fit {data} --end 1991-12-31 --model chng --save fit.json --plot fit.png")
    assert code == 0
    assert "CHNG on returns and a volatility index" in out
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    code, out, _ = command(f"filter {data} --params fit.json --save later.json")
    later = dhng.load("later.json")
    assert (code, len(table(out)), later.parameters) == (0, 599, dhng.load("fit.json").parameters)
    (tmp_path / "o.csv").write_text("kind,spot,strike,days,rate\ncall,100,102,21,0\n")
    priced = table(command("price o.csv --params later.json --greeks")[1])
    expected = later.price("call", 100, 102, 21, rate=0, greeks=True)
    columns = ["price", "implied_vol", "delta", "vega"]
    pd.testing.assert_frame_equal(priced[columns], expected[columns])


def test_filter_takes_percent_returns_and_a_panel(command, files, published):
    code, out, err = command("filter --params dhng.yaml --returns percent.csv --options panel.csv")
    expected = dhng.filter(
        published, files.market["price_return"], options=files.options, sigma_e=0.091, rho=0.087
    )
    assert code == 0
    assert "taken to be in percent" in err
    np.testing.assert_allclose(table(out)["eta"], expected.filtered["eta"], rtol=1e-6)


def test_prices_given_as_returns_are_refused_with_the_files_name(command, files):
    code, _, err = command("fit --returns index.csv")
    assert code == 1
    assert "index.csv: every value is positive, so these look like prices" in err


def test_a_fit_that_does_not_converge_has_its_own_exit_code(command, files):
    code, out, _ = command("fit --prices index.csv --max-iterations 1")
    assert code == 3
    assert "DID NOT CONVERGE" in out


def test_published_parameters_on_the_real_chains_of_2019(command, tmp_path, shared_data):
    public = shared_data / "public"
    chains = sorted((shared_data / "spx-chains-2019").iterdir())
    (tmp_path / "panel.csv").write_text(command("select --start 2019-01-02 --data", public, *chains)[1])
    days = "--start 2017-01-03 --end 2019-07-31"
    for name, expected in (("dhng", 11.3), ("chng", 24.6)):
        fitted = table(
            command(
                f"filter --params {name}.yaml --options panel.csv --fitted {days} --data",
                public,
            )[1]
        )
        rmse = 100 * np.sqrt((np.log(fitted["model_vol"] / fitted["market_vol"]) ** 2).mean())
        assert rmse == pytest.approx(expected, rel=0.05)


def test_several_volatility_indices_from_flags(command, files, published):
    vix = files.market["vix"]
    (1.1 * vix[300:]).rename("close").to_csv("VIX3M_History.csv")
    line = "filter --params dhng_opt --prices index.csv --fitted --vix volatility.csv --vix VIX3M_History.csv"
    frame = pd.DataFrame({"VIX": vix, "VIX3M": 1.1 * vix[300:]})
    expected = dhng.filter(
        published, None, frame, prices=files.market["close"], sigma_e=0.091, rho=0.087
    ).fitted
    np.testing.assert_allclose(
        table(command(line)[1])[["days", "model_vol"]], expected[["days", "model_vol"]]
    )
    assert set(table(command(f"{line} --vix-horizon 20 --vix-horizon 60")[1])["days"]) == {20, 60}


def test_the_settings_have_flags(command, files):
    flags = "--fixed gamma=0 --omega zero --standard-errors hac --hac-lags 3 --first-eta 1"
    assert command(f"fit --prices index.csv {flags} --save fit.json")[0] == 0
    fit = dhng.load("fit.json")
    assert (fit.parameters.gamma, fit.estimation.hac_lags, fit.model.settings.first_eta) == (0, 3, 1)


def test_a_horizon_beyond_the_limit_is_refused_before_any_file_is_read(command):
    code, _, err = command("fit --prices absent.csv --vix absent.csv --vix-horizon 100000")
    assert (code, err.count("\n")) == (1, 1)
    assert "504" in err


def test_simulated_files_stay_labelled(command, files, tmp_path):
    write_market_files(tmp_path / "data", files.market)
    for data in ("--data data", "--prices data/GSPC_simulated.csv"):
        assert "SIMULATED DATA" in command(f"filter --params dhng_opt {data}")[2]
    assert "SIMULATED DATA" not in command("filter --params dhng_opt --prices index.csv")[2]


def test_a_rate_may_have_a_percent_sign(command, files):
    assert table(command("filter --params dhng_opt --prices index.csv --rate 0.3%")[1])["rate"][0] == 0.003


def test_a_users_own_law_and_the_closed_days_weight_from_flags(command, files, tmp_path, project):
    (tmp_path / "law.py").write_text((project / "tests/estimation/skewed_law.py").read_text())
    data = "--prices index.csv --vix volatility.csv --rate 0.03"
    model = "--errors law.py:SkewedStudent --fixed nu=8 --closed-day-weight estimated"
    code, out, _ = command(f"fit {data} {model} --save fit.json")
    assert code == 0
    assert {"nu", "skew", "closed_day_weight"} <= set(out.split())
    (tmp_path / "law.py").unlink()
    again = table(command(f"filter {data} --params fit.json --restart")[1])
    np.testing.assert_allclose(again["eta"], dhng.load("fit.json").filtered["eta"], rtol=1e-8)


def test_chains_are_selected_unless_a_flag_says_otherwise(command, files):
    panel = files.options[["date", "strike", "days", "forward", "implied_vol"]].tail(100)
    pd.concat([panel, panel.assign(strike=panel["strike"] + 0.5)]).to_csv("chains.csv", index=False)
    line = "filter --params dhng_opt --prices index.csv --options chains.csv --fitted"
    assert len(table(command(line)[1])) <= 100
    assert len(table(command(f"{line} --no-select")[1])) == 200

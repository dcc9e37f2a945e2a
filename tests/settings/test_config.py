import dataclasses
import datetime
import subprocess
import sys
import typing

import pytest

import dhng
from dhng.cli.main import main
from dhng.documents import load_document
from dhng.estimation.api import SettingKeywords
from dhng.pricing.quadrature import QUADRATURES
from dhng.pricing.vix import LONGEST_HORIZON, VIX_HORIZON
from dhng.settings.config import changed_settings, checked_config
from dhng.settings.section import choices, plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "market: {dividend_yield: 2}",
            "market.dividend_yield: Input should be less than or equal to 0.2, not 2",
        ),
        ("selection: {min_delta: 0.9}", "selection.min_delta is above selection.max_delta"),
        ("selection: {min_price: true}", "selection.min_price: Input should not be true or false"),
        ("sample: {end: '2021-02-30'}", "sample.end: day"),
        ("market: {files: {indx: a.csv}}", "market.files.indx: Input should be 'index', 'total_return'"),
        ("market: {calender: XNYS}", "unknown key market.calender; did you mean 'calendar'?"),
        ("reading: {encoding: klingon}", "reading.encoding: "),
        ("recovery: {targets: [vix, vix]}", "recovery.targets: no item may be given twice"),
        ("summary: price", "summary: Input should be a dictionary"),
        ("format_version: 2", "format_version: Input should be 1, not 2"),
        ("beyond: {lagz: 3}", "unknown key beyond"),
    ],
)
def test_a_command_refuses_what_the_model_does(tmp_path, capsys, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    assert main(["fit", "--data", str(tmp_path), "--config", str(tmp_path / "mine.yaml")]) == 1
    assert message in capsys.readouterr().err


def test_every_bad_key_is_named_at_once():
    with pytest.raises(dhng.InputError) as caught:
        checked_config({"market": {"rate_days": 0}, "estimation": {"omgea": 1, "first_eta": -1}})
    assert len(str(caught.value).splitlines()) == 3


def test_a_value_gives_one_config_however_it_is_typed():
    typed = {"sample": {"end": datetime.date(2020, 1, 2)}, "simulation": {"eta": {"high": 2}}}
    typed |= {"estimation": {"vix_horizon": 22.0}, "pseudo": {"options": False}, "report": None}
    as_text = {"pseudo": {"options": "False"}, "estimation": {"vix_horizon": "22"}}  # as --config gives it
    as_text |= {"simulation": {"eta": {"high": "2.0"}}, "sample": {"end": "2020-01-02"}}
    config = plain(checked_config(typed))
    assert repr(config) == repr(plain(checked_config(as_text)))
    assert changed_settings(config) == {
        "sample.end": "2020-01-02",
        "pseudo.options": False,
        "estimation.vix_horizon": 22,
        "simulation.eta.high": 2,
    }


def test_a_month_has_thirty_days_where_the_market_never_closes():
    always = {"market": {"calendar": "24/7"}}
    configs = (), (always,), (always, {"estimation": {"vix_horizon": 21}})
    assert [checked_config(*layers).estimation.vix_horizon for layers in configs] == [21, 30, 21]


@pytest.mark.filterwarnings("error")
def test_every_shipped_config_opens(project):
    assert checked_config(load_document(project / "config" / "config.yaml")) == checked_config()
    for path in project.glob("config/markets/*.yaml"):
        given = load_document(path)
        assert changed_settings(given, plain(checked_config(given))) == {}


def test_the_settings_of_a_fit_are_still_a_frozen_dataclass():
    settings = dhng.Settings("zero", 63, fixed={"lambda_": 1})
    assert dataclasses.asdict(dataclasses.replace(settings, ar_order=2)) == dataclasses.asdict(
        dhng.Settings(omega="zero", vix_horizon=63, ar_order=2, fixed={"lambda": 1.0})
    )
    assert len({settings, dataclasses.replace(settings)}) == 1
    with pytest.raises(dhng.InputError, match="ar_order: Input should be less than or equal to 6, not 7"):
        dataclasses.replace(settings, ar_order=7)
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.omega = "free"


def test_the_settings_agree_with_the_pricer_and_with_the_types_for_editors():
    assert (choices(dhng.Settings, "quadrature"), dhng.Settings().vix_horizon) == (QUADRATURES, VIX_HORIZON)
    dhng.Settings(vix_horizon=LONGEST_HORIZON)
    with pytest.raises(dhng.InputError):
        dhng.Settings(vix_horizon=LONGEST_HORIZON + 1)
    for name, hint in SettingKeywords.__annotations__.items():
        if typing.get_origin(hint) is typing.Literal:
            assert typing.get_args(hint) == choices(dhng.Settings, name)


def test_checking_a_config_loads_no_numerical_library():
    check = "import sys; from dhng.settings.config import checked_config; checked_config(); "
    check += "sys.exit(bool({'numpy', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0

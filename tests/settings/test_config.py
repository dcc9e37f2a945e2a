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
        ("market: {dividend_yield: 2}", "market.dividend_yield must be a number from 0 to 0.2, not 2"),
        ("market: {rate_days: 0}", "market.rate_days must be a number from 200 to 366 or null, not 0"),
        ("selection: {max_delta: 85}", "selection.max_delta must be a number from 0 to 1, not 85"),
        ("selection: {min_delta: 0.9}", "selection.min_delta is above selection.max_delta"),
        ("selection: {min_price: yes}", "selection.min_price must be a number from 0 up, not True"),
        ("sample: {end: '2021-02-30'}", "sample.end must be a date"),
        ("market: {files: {indx: a.csv}}", "unknown key market.files.indx; did you mean 'index'?"),
        ("reading: {encoding: klingon}", "reading.encoding must be auto or the name of an encoding"),
        ("beyond: {conventions: [omega, omega]}", "beyond.conventions must be a list"),
        ("summary: price", "summary must be a section"),
        ("format_version: 2", "format_version must be"),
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
    typed = {"sample": {"end": datetime.date(2020, 1, 2)}, "scorecard": {"rmse": {"close": 1}}}
    typed |= {"estimation": {"vix_horizon": 22.0}, "pseudo": {"options": False}, "report": None}
    as_text = {"pseudo": {"options": "False"}, "estimation": {"vix_horizon": "22"}}  # as --config gives it
    as_text |= {"scorecard": {"rmse": {"close": "1.0"}}, "sample": {"end": "2020-01-02"}}
    config = plain(checked_config(typed))
    assert repr(config) == repr(plain(checked_config(as_text)))
    assert changed_settings(config) == {
        "sample.end": "2020-01-02",
        "pseudo.options": False,
        "estimation.vix_horizon": 22,
        "scorecard.rmse.close": 1,
    }


def test_a_month_has_thirty_days_where_the_market_never_closes():
    always = {"market": {"calendar": "24/7"}}
    configs = (), (always,), (always, {"estimation": {"vix_horizon": 21}})
    assert [checked_config(*layers).estimation.vix_horizon for layers in configs] == [21, 30, 21]


def test_every_shipped_and_released_config_opens(project):
    assert checked_config(load_document(project / "config" / "config.yaml")) == checked_config()
    released = project.glob("tests/workflow/format_1/config*.yaml")
    for path in [*project.glob("config/markets/*.yaml"), *released]:
        given = load_document(path)
        assert changed_settings(given, plain(checked_config(given))) == {}


def test_the_settings_of_a_fit_are_still_a_frozen_dataclass():
    settings = dhng.Settings("zero", 63, fixed={"lambda_": 1})
    assert dataclasses.asdict(dataclasses.replace(settings, ar_order=2)) == dataclasses.asdict(
        dhng.Settings(omega="zero", vix_horizon=63, ar_order=2, fixed={"lambda": 1.0})
    )
    assert len({settings, dataclasses.replace(settings)}) == 1
    with pytest.raises(dhng.InputError, match="ar_order must be a whole number from 1 to 6, not 7"):
        dataclasses.replace(settings, ar_order=7)
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.omega = "free"


def test_a_user_can_extend_the_settings_of_a_fit():
    @dataclasses.dataclass(frozen=True)
    class Labelled(dhng.Settings):
        label: str = ""

    assert (Labelled(ar_order=2, label="mine").ar_order, Labelled(label="mine").label) == (2, "mine")


def test_the_settings_agree_with_the_pricer_and_with_the_types_for_editors():
    assert (choices(dhng.Settings, "quadrature"), dhng.Settings().vix_horizon) == (QUADRATURES, VIX_HORIZON)
    dhng.Settings(vix_horizon=LONGEST_HORIZON)
    with pytest.raises(dhng.InputError):
        dhng.Settings(vix_horizon=LONGEST_HORIZON + 1)
    for name, hint in SettingKeywords.__annotations__.items():
        if typing.get_origin(hint) is typing.Literal:
            assert typing.get_args(hint) == choices(dhng.Settings, name)


def test_checking_a_config_loads_no_compiler_and_no_calendars():
    check = "import sys; from dhng.settings.config import checked_config; checked_config(); "
    check += "sys.exit(bool({'numba', 'scipy', 'exchange_calendars'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0

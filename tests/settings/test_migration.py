"""Configs that earlier releases wrote. Never write the files in tests/workflow/format_1 again."""

from pathlib import Path

import pytest

import dhng
from dhng.documents import load_document
from dhng.settings.config import Config, changed_settings, checked_config
from dhng.settings.migration import RETIRED
from dhng.settings.section import plain

RELEASED = sorted((Path(__file__).parent.parent / "workflow" / "format_1").glob("config*.yaml"))


def is_retired(key):
    return any(key == name or key.startswith(f"{name}.") or name.startswith(f"{key}.") for name in RETIRED)


@pytest.mark.filterwarnings("error")
def test_the_last_releases_defaults_open_in_silence_as_todays():
    (path,) = (path for path in RELEASED if path.name == "config_6b5ba77.yaml")
    assert checked_config(load_document(path)) == checked_config()


@pytest.mark.filterwarnings("ignore::dhng.DataWarning")
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_a_released_config_keeps_every_value_that_is_still_a_setting(path):
    given = load_document(path)
    lost = changed_settings(given, plain(checked_config(given)))
    kept = {key: value for key, value in lost.items() if not is_retired(key)}
    # A horizon of null is filled in, and the shipped parameter file is now a name.
    assert set(kept.values()) <= {None, "config/parameters/dhng_opt.yaml"}


def test_no_retired_key_is_a_setting():
    for key in RETIRED:
        *sections, name = key.split(".")
        values = plain(Config())
        for section in sections:
            values = values.get(section, {})
        assert name not in values, key


def test_one_warning_names_the_retired_keys_that_were_changed():
    given = {
        "beyond": {"lags": 5, "fewest_days": "60"},
        "scorecard": {"rmse": {"close": 0.1}, "estimate": {"match": 1}},
        "figures": {"realized": {"returns": "price"}, "density_ratios": {"years": [2019]}},
    }
    with pytest.warns(dhng.DataWarning) as caught:
        config = checked_config(given)
    (message,) = (str(warning.message) for warning in caught)
    assert "beyond.lags (you gave 5, and its default was auto); scorecard.rmse (" in message
    assert "fewest_days" not in message
    assert "scorecard.estimate" not in message
    assert changed_settings(plain(config)) == {"figures.density_ratios.years": [2019]}
    assert given["beyond"]["lags"] == 5


def test_the_markets_encoding_is_carried_over_or_refused():
    with pytest.warns(dhng.DataWarning, match=r"market\.encoding is now reading\.encoding"):
        assert checked_config({"market": {"encoding": "cp932"}}).reading.encoding == "cp932"
    with pytest.raises(dhng.InputError, match=r"market\.date_order is day-first and reading\.date_order"):
        checked_config({"market": {"date_order": "day-first"}, "reading": {"date_order": "month-first"}})


def test_a_parameter_file_that_came_with_dhng_becomes_its_name_unless_the_user_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("config/parameters/chng_opt.yaml")
    given = {"pseudo": {"parameters": path.as_posix()}}
    assert checked_config(given).pseudo.parameters == "chng_opt"
    path.parent.mkdir(parents=True)
    path.touch()
    assert checked_config(given).pseudo.parameters == path.as_posix()

"""dhng check, on invented folders."""

import textwrap

import pandas as pd
import pytest
import yaml

from dhng.cli.main import main
from dhng.settings.config import checked_config
from dhng.settings.section import plain
from tests.io.options import invented


@pytest.fixture
def check(capsys, tmp_path):
    def run(folder, *layers):
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump(plain(checked_config(*layers))))
        code = main(["check", str(folder), "--config", str(tmp_path / "mine.yaml")])
        return code, capsys.readouterr().out

    return run


def errors(printed):
    """Each error's line, with the first choice of config lines below it."""
    blocks = (block.partition("\n") for block in printed.split("\n\n") if block.startswith("error: "))
    return {line: yaml.safe_load(textwrap.dedent(rest.split("\n  or\n")[0])) for line, _, rest in blocks}


def test_a_sound_folder_is_listed(check, files, folder):
    code, printed = check(folder(files | {"shopping.csv": "item,count\nmilk,2\n"}))
    listed = dict(line.split()[:2] for line in printed.split("\n\n")[0].splitlines()[1:])
    roles = ("index", "total_return", "rate", "vix", "unused")
    assert (code, listed) == (0, dict(zip([*files, "shopping.csv"], roles, strict=True)))
    assert "market: 503 sessions, 2003-01-03 to 2004-12-31" in printed


def test_all_problems_come_at_once_and_their_lines_of_config_settle_them(check, files, folder):
    for name in ("GSPC.csv", "SP500TR.csv"):
        files[name].loc[100, "Close"] *= 10
    files["DTB3.csv"] = files["DTB3.csv"].drop(range(200, 208))
    path = folder(files | {"opprcd.csv": "<html><body>Please log in</body></html>"})
    code, printed = check(path)
    found = errors(printed)
    sources = [line.removeprefix("error: ").partition(":")[0] for line in found]
    assert (code, sources) == (1, ["opprcd.csv", "GSPC.csv, SP500TR.csv", "DTB3.csv"])
    trusted = [day for layer in found.values() for day in layer["market"].get("trust", [])]
    assert check(path, *found.values(), {"market": {"trust": trusted}})[0] == 0


def test_files_are_judged_though_the_market_is_incomplete(check, files, folder):
    files["GSPC.csv"].loc[100, "Close"] *= 10
    quotes = invented.opprcd(invented.quotes())
    quotes.loc[quotes.index[:5], "cp_flag"] = "XX"
    code, printed = check(folder(files | {"DTB3.csv": None, "a.csv": quotes, "b.csv": quotes}))
    lacking, jump, kind = errors(printed).items()
    assert (code, lacking[1]) == (1, {"market": {"files": {"rate": "FILE"}}})
    assert jump[0].startswith("error: GSPC.csv")
    assert kind[0].startswith("error: a.csv, b.csv")
    assert kind[1] == {"reading": {"kinds": {"call": "LABEL", "put": "LABEL"}}}


def test_only_what_is_wrong_now_is_reported(check, files, folder):
    chain = pd.DataFrame({"expiry": "2019-04", "kind": "call", "strike": [2800, 2850], "bid": 9, "ask": 10})
    code, printed = check(folder(files | {"chain_20190304.csv": chain}))
    assert (code, list(errors(printed).values())) == (1, [{"reading": {"date_in_name": "%Y%m%d"}}])
    assert "one error can hide another" in printed


def test_a_folder_that_is_not_there_is_an_error(check, tmp_path):
    code, printed = check(tmp_path / "absent")
    assert (code, "does not exist" in printed) == (1, True)

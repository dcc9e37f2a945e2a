"""`dhng download wrds` against a real PostgreSQL, which holds simulated extracts under WRDS's names."""

import os
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from dhng.cli.main import main
from dhng.io.download import wrds, wrds_login
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.pseudo.files import write_market_files, write_option_files
from dhng.pseudo.planting import plant_series
from dhng.pseudo.quotes import simulate_quotes
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.market import PAPER_MARKET
from tests.io.download import postgres
from tests.reading import load_market

PASSWORD = "in:vented\\ pass"
YEARS = (2016, 2017)
YEARLY = [f"{kind}{year}" for year in YEARS for kind in ("opprcd", "fwdprd", "secprd")]
TABLES = {"dsp500", "zerocd", "idxdvd", *YEARLY}
# Every other column is a double.
TYPES = dict.fromkeys(("date", "exdate", "expiration", "caldt", "last_date"), "date")
TYPES |= dict.fromkeys(("cp_flag", "ss_flag", "expiry_indicator", "symbol"), "varchar(21)")


@pytest.fixture(scope="module")
def files(tmp_path_factory, published):
    folder = tmp_path_factory.mktemp("files")
    planted = Planted(published, 0.091, 0.087)
    sessions = PAPER_MARKET.exchange.sessions("2016-12-19", "2017-01-13")
    market, state = simulate_market(planted, sessions, seed=1)
    quotes = simulate_quotes(planted, plant_series(planted, market, state, seed=1), 1)
    paths = write_option_files(folder, quotes, 0.02)
    write_market_files(folder, market)
    return SimpleNamespace(folder=folder, market=market, options={p.name.split("_")[0]: p for p in paths})


def create(owner, library, name, frame):
    """As at WRDS, the data are in a product's schema, and the library of the short name has views."""
    columns = ", ".join(f'"{column}" {TYPES.get(column, "double precision")}' for column in frame)
    owner.execute(f"CREATE TABLE {library}_all.{name} ({columns})")
    with owner.cursor().copy(f"COPY {library}_all.{name} FROM STDIN (FORMAT csv)") as copy:
        copy.write(frame.to_csv(index=False, header=False))
    owner.execute(f"CREATE VIEW {library}.{name} AS SELECT * FROM {library}_all.{name}")
    owner.execute(f"GRANT SELECT ON {library}.{name} TO subscriber, partial")


def fill(owner, files):
    password = PASSWORD.replace("'", "''")
    for role in ("subscriber", "partial"):
        owner.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{password}'")
    owner.execute("ALTER ROLE subscriber SET DateStyle = 'SQL, DMY'")
    owner.execute("ALTER ROLE subscriber SET extra_float_digits = -9")
    for library in ("crsp", "optionm"):
        owner.execute(f"CREATE SCHEMA {library}; CREATE SCHEMA {library}_all")
        owner.execute(f"GRANT USAGE ON SCHEMA {library} TO subscriber, partial")
    for name, path in files.options.items():
        frame = pd.read_csv(path, dtype=str).rename(columns=str.lower)
        if name in ("zerocd", "idxdvd"):
            create(owner, "optionm", name, frame)
            continue
        if name == "opprcd":
            frame = frame.assign(symbol=None, last_date=None, forward_price=None, contract_size=100)
        for year, rows in frame.groupby(frame["date"].str[:4]):
            create(owner, "optionm", f"{name}{year}", rows)
    index = pd.DataFrame(
        {
            "vwretd": np.expm1(files.market["total_return"]),
            "sprtrn": np.expm1(files.market["price_return"]),
            "spindx": files.market["close"],
        }
    ).assign(totcnt=505, totval=1e10, dhng_simulated=1)
    for name in ("dsp500", "dsp500_v2"):
        create(owner, "crsp", name, index.rename_axis("caldt").reset_index())
    owner.execute("REVOKE SELECT ON crsp.dsp500_v2, optionm.fwdprd2016, optionm.fwdprd2017 FROM partial")


@pytest.fixture(scope="module")
def database(files):
    if not postgres.programs() or sys.platform == "win32":
        assert not (os.environ.get("CI") and sys.platform == "linux"), "CI must have PostgreSQL and openssl"
        pytest.skip("needs PostgreSQL's server and openssl, on Linux or macOS")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        with postgres.server() as (port, owner):
            fill(owner, files)
            yield port, owner


@pytest.fixture(autouse=True)
def never_the_real_server(monkeypatch, closed_port):
    monkeypatch.setattr(wrds_login, "HOST", postgres.HOST)
    monkeypatch.setattr(wrds_login, "PORT", closed_port)
    monkeypatch.setattr(wrds, "BATCH_BYTES", 2**15)
    monkeypatch.setattr(wrds, "FIRST_PAUSE", 0)


@pytest.fixture
def line(database, tmp_path, monkeypatch):
    """The line to the server, for a user whose home has a .pgpass."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    with postgres.line_to(database[0]) as relay:
        relay.pgpass = tmp_path / ".pgpass"
        escaped = PASSWORD.replace("\\", "\\\\").replace(":", "\\:")
        logins = (
            f"{postgres.HOST}:{relay.port}:wrds:{user}:{escaped}\n" for user in ("subscriber", "partial")
        )
        relay.pgpass.write_text("# mine\n*:5432:*:me:other\n" + "".join(logins))
        relay.pgpass.chmod(0o600)
        yield relay


def download(line, *words):
    place = ["--host", postgres.HOST, "--port", str(line.port)]
    return main(["download", "wrds", *place, "--years", "2016-2017", *words])


def saved(folder):
    return {path.name.removesuffix(".parquet") for path in (folder / "data" / "wrds").iterdir()}


def test_the_selected_panel_equals_that_from_the_same_rows_as_files(line, files, tmp_path, capfd):
    assert download(line) == 0
    assert (saved(tmp_path), line.connections) == (TABLES, 1)
    assert "vented" not in "".join(capfd.readouterr())
    for name in ("DTB3", "VIX_History"):
        (tmp_path / "data" / f"{name}.csv").write_bytes((files.folder / f"{name}_simulated.csv").read_bytes())
    with warnings.catch_warnings(action="ignore"):
        market = load_market(tmp_path / "data")
        ours = build_panel([tmp_path / "data"], Scope(files.market))
        theirs = build_panel(list(files.options.values()), Scope(files.market))
    pd.testing.assert_frame_equal(market.frame, files.market, atol=1e-7, check_freq=False, check_names=False)
    assert len(ours.panel) > 5 * len(files.market)
    pd.testing.assert_frame_equal(ours.panel, theirs.panel, check_exact=True)
    assert market.summary["basis"] == ours.summary["basis"] == "simulated"
    assert pd.read_parquet("data/wrds/opprcd2016.parquet")["secid"].unique().tolist() == [108105]


def test_a_dropped_connection_is_made_again_and_no_row_is_lost_or_doubled(line, tmp_path, capsys):
    assert download(line, "--data", "whole") == 0
    line.cuts = [100_000, 0, 50_000]  # in a year of quotes, at the next login, and in that year again
    assert download(line) == 0
    assert capsys.readouterr().err.count("opprcd2016: the connection was lost") == 3
    for name in TABLES:
        whole, again = (pd.read_parquet(f"{folder}/wrds/{name}.parquet") for folder in ("whole", "data"))
        pd.testing.assert_frame_equal(whole, again, check_exact=True)


def test_the_same_command_resumes_after_it_gave_up(line, tmp_path, capsys):
    line.cuts = [100_000]
    assert download(line, "--retries", "0") == 1
    assert "the same command goes on from here" in capsys.readouterr().err
    assert saved(tmp_path) == {"dsp500", "zerocd", "idxdvd"}
    (tmp_path / "data" / "wrds" / ".partial-999999999-opprcd2016.parquet").write_text("as after a kill")
    assert download(line) == 0
    assert "[6/6]" in capsys.readouterr().err
    assert download(line) == 0
    assert (saved(tmp_path), line.connections) == (TABLES, 2)  # with nothing to fetch, there is no login


def test_tables_that_the_account_lacks_are_named_and_the_rest_goes_on(line, tmp_path, capsys):
    assert download(line, "--user", "partial", "--years", "2016-2018") == 1
    said = capsys.readouterr().err
    assert "as the account has no access: optionm.fwdprd2016, optionm.fwdprd2017\n" in said
    assert "as there is no such table: optionm.opprcd2018, optionm.fwdprd2018, optionm.secprd2018\n" in said
    assert (saved(tmp_path), line.connections) == (TABLES - {"fwdprd2016", "fwdprd2017"}, 1)


def test_a_wrong_password_is_tried_once_and_not_shown(line, capfd):
    line.pgpass.write_text(line.pgpass.read_text().replace("vented", "correct"))
    assert download(line) == 1
    said = "".join(capfd.readouterr())
    assert "password authentication failed" in said
    assert "correct" not in said
    assert line.connections == 1


def test_a_password_file_that_others_can_read_gets_its_remedy(line, capsys):
    line.pgpass.chmod(0o644)
    assert download(line) == 1
    assert f"chmod 600 {line.pgpass}" in capsys.readouterr().err


def test_a_typed_password_is_asked_for_once_and_not_stored(line, tmp_path, monkeypatch):
    line.pgpass.unlink()
    answers = [PASSWORD]
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: "subscriber")
    monkeypatch.setattr("getpass.getpass", lambda prompt: answers.pop())
    line.cuts = [10**9, 100_000]  # the first try ends when the server wants a password
    assert download(line) == 0
    assert line.connections == 3
    assert {path.name for path in tmp_path.iterdir()} == {"data"}


def test_tls_is_used_whatever_the_environment_says(line, monkeypatch):
    monkeypatch.setenv("PGSSLMODE", "disable")
    with wrds_login.Login(port=line.port).connect() as connection:
        assert connection.pgconn.ssl_in_use
        assert connection.info.get_parameters()["sslmode"] == "require"


def test_a_server_that_is_down_or_a_missing_driver_gets_one_line(tmp_path, monkeypatch, capsys):
    words = ["download", "wrds", "--user", "me", "--data", str(tmp_path)]
    assert main(words) == 1
    assert f"error: me at {postgres.HOST}:{wrds_login.PORT}: cannot connect" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, wrds.__name__)
    assert main(words) == 1
    assert "pip install" in capsys.readouterr().err


@pytest.mark.parametrize("years", ["1990-2000", "2005-2001", "96", "2000-9999"])
def test_impossible_years_are_refused(years, capsys):
    assert main(["download", "wrds", "--years", years]) == 1
    assert "--years must be" in capsys.readouterr().err

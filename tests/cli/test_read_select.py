import io

import numpy as np
import pandas as pd
import pytest

from dhng.cli.main import main
from tests.io.options import invented


@pytest.fixture
def dhng(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    invented.opprcd(invented.quotes()).to_csv("quotes.csv", index=False)
    (tmp_path / "data").mkdir()
    days = invented.market("2019-01-02", "2019-03-29").index.rename("Date")
    closes = invented.SPOT + 10 * (np.arange(len(days)) % 2)
    pd.DataFrame({"Close": closes}, days).to_csv("data/GSPC.csv")
    pd.DataFrame({"Close": 2 * closes * np.exp(np.arange(len(days)) * 8e-5)}, days).to_csv("data/SP500TR.csv")
    pd.DataFrame({"DTB3": 100 * invented.RATE}, days).to_csv("data/DTB3.csv")

    def run(command):
        status = main(command.split())
        out, error = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if status == 0 else out), error

    return run


def test_read(dhng):
    quotes, _ = dhng("read options quotes.csv")
    assert len(quotes) == 108
    assert quotes.iloc[0, :6].tolist() == ["2019-03-05", "2019-04-05", "pm", "SPXW", "call", 2600]
    assert set(dhng("read index data/GSPC.csv")[0]["close"]) == {invented.SPOT, invented.SPOT + 10}


def test_select_with_settings_companions_and_records(dhng, tmp_path):
    (tmp_path / "data" / "yields.csv").write_text("secid,date,rate\n108105,20190305,1.9\n")
    (tmp_path / "my.yaml").write_text("selection: {min_dtm: 40, max_dtm: 41}\n")
    options = "--config my.yaml --set max_dtm=60 --end 2019-03-05 --attrition a.csv --manifest m.csv"
    panel, message = dhng(f"select quotes.csv --data data {options}")
    assert panel[["expiry", "forward_source"]].to_numpy().tolist() == [["2019-04-18", "vendor_yield"]]
    assert "selected 1 of 108 quotes" in message
    assert pd.read_csv("a.csv")[["outside_sample", "maturity"]].sum().tolist() == [54, 36]
    assert pd.read_csv("m.csv").layout.tolist() == ["idxdvd", "opprcd"]


def test_a_chain_later_than_the_markets_files_says_which_series_ends_when(dhng, tmp_path):
    rates = pd.read_csv("data/DTB3.csv")
    rates[rates.Date <= "2019-02-28"].to_csv("data/DTB3.csv", index=False)
    assert (
        "run to 2019-03-06, but the rate ends on 2019-02-28, so" in dhng("select quotes.csv --data data")[1]
    )


def test_select_needs_no_total_return(dhng, tmp_path):
    (tmp_path / "data" / "SP500TR.csv").unlink()
    assert len(dhng("select quotes.csv --data data --passed passed.parquet")[0]) == 6
    assert pd.read_parquet("passed.parquet").selected.sum() == 6


def test_column_mapping_and_date_order(dhng, tmp_path):
    (tmp_path / "own.csv").write_text("Day,Ends,kind,strike,bid,ask\n05/03/2019,05/04/2019,put,2700,21,22\n")
    command = "read options own.csv --column date=Day --column expiry=Ends"
    assert "--date-order" in dhng(command)[1]
    assert dhng(f"{command} --date-order day-first")[0].date.tolist() == ["2019-03-05"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("read options absent.csv", "absent.csv: No such file"),
        ("read options data/GSPC.csv", "no known option layout has the columns Date, Close"),
        ("read zerocd quotes.csv", "quotes.csv is opprcd"),
        ("read options quotes.csv --column day=Day", "reading.columns.day"),
        ("select quotes.csv --data data --set max_dmt=9", "did you mean 'max_dtm'"),
        ("select quotes.csv --data data --set max_dtm=soon", "selection.max_dtm"),
        ("select quotes.csv --data data --set max_dtm=9", "min_dtm is above selection.max_dtm"),
    ],
)
def test_errors_are_one_line(command, cause, dhng):
    out, error = dhng(command)
    assert (out, error.count("\n")) == ("", 1)
    assert cause in error

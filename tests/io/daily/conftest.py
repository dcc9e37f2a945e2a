"""An invented market, and each publisher's way of writing it."""

import numpy as np
import pandas as pd
import pytest

from dhng.io.daily.choice import tidy_series
from dhng.settings.config import Config
from dhng.settings.market import PAPER_MARKET

DAYS = PAPER_MARKET.exchange.sessions("2003-01-02", "2004-12-31")


def read_series(path, kind="series", settings=None):
    """The first series that `dhng read` prints."""
    return tidy_series(kind, [path], Config(market=settings)).set_index("date").iloc[:, 0].dropna()


@pytest.fixture(scope="session")
def truth():
    random = np.random.default_rng(0)
    returns = pd.Series(random.normal(0, 0.01, DAYS.size), DAYS)
    return pd.DataFrame(
        {
            "close": 900 * np.exp(returns.cumsum()),
            "total": 1300 * np.exp((returns + 0.02 / 252).cumsum()),
            "whole_market": returns + random.normal(0, 0.002, DAYS.size),
            "rate": random.uniform(1, 2, DAYS.size).round(2),
            "vix": random.uniform(12, 30, DAYS.size).round(2),
        }
    )


def yahoo(close):
    prices = dict.fromkeys(("Open", "High", "Low", "Close"), close.to_numpy())
    return pd.DataFrame({"Date": DAYS.tz_localize("America/New_York"), **prices, "Volume": 0})


@pytest.fixture
def files(truth):
    vix = dict.fromkeys(("OPEN", "HIGH", "LOW", "CLOSE"), truth["vix"].to_numpy())
    return {
        "GSPC.csv": yahoo(truth["close"]),
        "SP500TR.csv": yahoo(truth["total"]),
        "DTB3.csv": pd.DataFrame({"observation_date": DAYS, "DTB3": truth["rate"].to_numpy()}),
        "VIX_History.csv": pd.DataFrame({"DATE": DAYS.strftime("%m/%d/%Y"), **vix}),
    }


@pytest.fixture
def crsp(truth):
    changes = truth.pct_change()
    columns = {"vwretd": changes["total"], "spindx": truth["close"], "sprtrn": changes["close"]}
    return pd.DataFrame({"caldt": DAYS.strftime("%Y%m%d"), **columns}).reset_index(drop=True)


@pytest.fixture
def folder(tmp_path_factory):
    def write(files):
        path = tmp_path_factory.mktemp("data")
        for name, content in files.items():
            if content is not None:
                text = content if isinstance(content, str) else content.to_csv(index=False)
                (path / name).write_bytes(text.encode())
        return path

    return write

"""Score the model's prices of VIX futures against Cboe's settlements, beside CHNG and two simple rules.

    python benchmarks/vix_futures.py DATA SETTLEMENTS

DATA is a folder from `dhng download`. SETTLEMENTS is a CSV file with the columns date, expiry, settle and
volume, and a row for each contract and day from 2004 on.

The models are fitted to the VIX of 1990-2007, and filtered on without a refit. They price the traded
contracts of 5 to 126 trading days on every other Wednesday of 2008-2021, each from the state that agrees with
the day's VIX. The regression is fitted to the futures up to 2007.
"""

import argparse

import numpy as np
import pandas as pd

import dhng

FIRST = "1990-01-01"
SPLIT = "2007-12-31"
LAST = "2021-12-31"
SHORTEST = 5
LONGEST = 126
# The regression has its own coefficients for each range of trading days to expiry.
MATURITY_EDGES = (0, 21, 42, 63, 126)
MEAN_DAYS = 63


def traded_futures(path: str, market: pd.DataFrame) -> pd.DataFrame:
    """Read the settlements, and add the trading `days` to expiry, the day's `vix` and its recent mean."""
    futures = pd.read_csv(path, parse_dates=["date", "expiry"])
    sessions = market.index
    futures["days"] = sessions.searchsorted(futures["expiry"]) - sessions.searchsorted(futures["date"])
    futures["vix"] = futures["date"].map(market["vix"])
    futures["mean_vix"] = futures["date"].map(market["vix"].ffill().rolling(MEAN_DAYS).mean())
    is_usable = (futures["volume"] > 0) & futures["days"].between(SHORTEST, LONGEST)
    return futures[is_usable & (futures["date"] <= LAST)].dropna(subset=["vix", "mean_vix"])


def model_prices(fit: dhng.Fit, futures: pd.DataFrame, paths: int, match_vix: bool = True) -> pd.Series:
    prices = []
    for date, rows in futures.groupby("date"):
        state = fit.pricing_state(date) if match_vix else fit.state(date)
        curve = fit.forecast(rows["days"].max(), state=state, measure="Q", paths=paths)["vix"]
        prices.append(rows["days"].map(curve))
    return pd.concat(prices)


def regression_prices(training: pd.DataFrame, futures: pd.DataFrame) -> pd.Series:
    """Regress the log price on the logs of the VIX and of its three-month mean, by range of maturity."""

    def design(rows: pd.DataFrame) -> np.ndarray:
        terms = np.log(rows[["vix", "mean_vix"]]).assign(constant=1.0).to_numpy()
        ranges = pd.get_dummies(pd.cut(rows["days"], MATURITY_EDGES)).to_numpy()
        return (ranges[:, :, None] * terms[:, None, :]).reshape(len(rows), -1)

    coefficients = np.linalg.lstsq(design(training), np.log(training["settle"]))[0]
    return pd.Series(np.exp(design(futures) @ coefficients), futures.index)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", metavar="DATA")
    parser.add_argument("settlements", metavar="SETTLEMENTS")
    parser.add_argument("--paths", type=int, default=1500)
    arguments = parser.parse_args()

    market = dhng.load_data(arguments.data).loc[FIRST:]
    futures = traded_futures(arguments.settlements, market)
    scored = futures[futures["date"].isin(pd.date_range(SPLIT, LAST, freq="2W-WED"))]
    early = market.loc[:SPLIT]
    whole = market.loc[:LAST]
    fits = {}
    for model in ("dhng", "chng"):
        fit = dhng.fit(early["returns"], early["vix"], rate=early["rate"], model=model)
        fits[model] = fit.update(whole["returns"], whole["vix"], rate=whole["rate"])
    prices = pd.DataFrame(
        {
            "DHNG": model_prices(fits["dhng"], scored, arguments.paths),
            "CHNG": model_prices(fits["chng"], scored, arguments.paths, match_vix=False),
            "CHNG, with eta matched to the VIX": model_prices(fits["chng"], scored, arguments.paths),
            "the day's VIX": scored["vix"],
            "the regression": regression_prices(futures[futures["date"] <= SPLIT], scored),
        }
    )
    errors = 100 * np.log(prices.rdiv(scored["settle"], axis=0))
    print(f"{len(scored):,} prices on {scored['date'].nunique()} days; 100 x log(settlement / forecast)")
    print(pd.DataFrame({"rmse": np.sqrt((errors**2).mean()), "mean error": errors.mean()}).round(1))


if __name__ == "__main__":
    main()

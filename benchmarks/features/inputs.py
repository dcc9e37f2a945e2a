"""The inputs of the benchmark, drawn by a seed from the real data."""

import subprocess
import sys
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dhng
from dhng.io.vendors.coefficients import surface_vol

PROJECT = Path(__file__).parents[2]
SURFACE = "Time_series_of_betas_random.csv"


class Inputs:
    def __init__(self, folder: Path, scratch: Path, seed: int, earlier: Path | None) -> None:
        self.folder = folder
        self.scratch = scratch
        self.earlier = earlier
        self.random = np.random.default_rng(seed)
        self.market = dhng.load_data(folder / "public")
        self.short_years = self._years(2, first=1996, last=2020)
        self.panel_years = self._years(12, first=1996, last=2020)
        self.long_years = self._years(25, first=1990, last=2025)
        self.chain_files = sorted((folder / "spx-chains-2019").iterdir())
        # The files of 27 May and 4 July are of holidays.
        self.chain_file = self.random.choice([path for path in self.chain_files if "201906" in path.name])

    def _years(self, count: int, first: int, last: int) -> slice:
        start = int(self.random.integers(first, last - count + 2))
        return slice(str(start), str(start + count - 1))

    def with_vix(self, years: slice) -> dict[str, Any]:
        """Give the keywords of `dhng.fit` for some years of the VIX."""
        market = self.market.loc[years]
        return {"returns": market["returns"], "vix": market["vix"], "rate": market["rate"]}

    def with_options(self, years: slice) -> dict[str, Any]:
        """Give the keywords of `dhng.fit` for some years of the daily surface."""
        market = self.market.loc[years]
        options = self.panel[self.panel["date"].isin(market.index)]
        return {"returns": market["returns"], "options": options, "rate": market["rate"]}

    def with_whole_smiles(self, years: slice, strikes: int) -> dict[str, Any]:
        """Do the same, with several strikes from the surface in place of each option."""
        keywords = self.with_options(years)
        rows = keywords["options"].loc[lambda options: options.index.repeat(strikes)]
        steps = np.tile(np.linspace(-0.8, 0.8, strikes), len(keywords["options"]))
        moneyness = np.exp(steps * rows["implied_vol"] * np.sqrt(rows["years"]))
        coefficients = pd.read_csv(self.folder / "public" / SURFACE, index_col=0)
        coefficients.index = pd.to_datetime(coefficients.index, format="mixed")
        vols = surface_vol(
            coefficients.loc[rows["date"]].to_numpy(), moneyness.to_numpy(), rows["dtm"].to_numpy()
        )
        options = rows[["date", "days", "forward"]].assign(
            strike=moneyness * rows["forward"], implied_vol=vols * np.sqrt(rows["dtm"] / 365 / rows["years"])
        )
        return keywords | {"options": options.reset_index(drop=True)}

    @cached_property
    def panel(self) -> pd.DataFrame:
        """The options that the workflow takes from the daily surface."""
        folders = ["--data", self.folder / "public", "--results", "run"]
        self.run_dhng("reproduce", "run/data/options.parquet", *folders)
        options = pd.read_parquet(self.scratch / "run" / "data" / "options.parquet")
        return options[
            ["date", "expiry", "kind", "strike", "days", "dtm", "years", "spot", "forward", "implied_vol"]
        ]

    @cached_property
    def fit(self) -> dhng.Fit:
        return dhng.fit(**self.with_vix(self.long_years))

    def book(self, size: int) -> dict[str, Any]:
        """Give the keywords of `dhng.price_options` for contracts of the panel, each at its own state."""
        contracts = self.panel.sample(size, replace=True, random_state=self.random)
        states = self.fit.filtered.sample(size, replace=True, random_state=self.random)
        scatter = self.random.uniform(0.99, 1.01, (2, size))
        return {
            "parameters": self.fit.parameters,
            "kind": contracts["kind"].to_numpy(),
            "spot": contracts["spot"].to_numpy(),
            "strike": contracts["strike"].to_numpy(),
            "days": contracts["days"].to_numpy(),
            "rate": states["rate"].to_numpy(),
            "h": states["h"].to_numpy() * scatter[0],
            "eta": states["eta"].to_numpy() * scatter[1],
            "h_unit": "daily",
        }

    def run_python(self, *words: Any) -> None:
        done = subprocess.run(
            [sys.executable, *map(str, words)], cwd=self.scratch, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stdout[-2000:] + done.stderr[-2000:])

    def run_dhng(self, *words: Any) -> None:
        self.run_python("-m", "dhng", *words)


def label(years: slice) -> str:
    return f"{years.start}-{years.stop}"

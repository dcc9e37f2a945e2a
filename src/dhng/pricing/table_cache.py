"""Tables that are built when an option first needs them, and kept for the next."""

import math
from typing import Any

import numpy as np

from dhng.arrays import Floats
from dhng.model.garch import garch_values
from dhng.model.parameters import Parameters
from dhng.pricing.forward import Contracts, settle, settle_missing
from dhng.pricing.lookup import TablePair, agreed_valuation, read_table, table_pair, total_vol_range
from dhng.pricing.mixture import mixture_for
from dhng.pricing.valuation import FIELDS, VALUE, Valuation, agree

# One pair of tables serves a cell: a band of maturities, one of log h and one of log eta.
# It takes up to 2 MB, and as long to build as ten direct prices.
Cell = tuple[int, int, int]
_DAYS_BAND = 16
_LOG_H_BAND = 3.0
_LOG_ETA_RADIUS = 1.49
_MOST_BYTES = 250e6
_LONGEST = 1024
# Where a pair disagrees, as it can away from the forward if the variance is very persistent, try a finer.
_FINENESSES = (1, 3)


class TableCache:
    """The tables of one model and method. Only an AR(1) has any."""

    def __init__(self, parameters: Parameters, method: str) -> None:
        self._garch = garch_values(parameters)
        self._method = method
        self._process = parameters.eta_process(method)
        self._centre = 0.0 if method == "hng" else self._process.zeta
        # The accurate price's paths depend on the maturity, so each has its own tables.
        self._days_band = 1 if mixture_for(method, self._process, 2).has_levels else _DAYS_BAND
        self._pairs: dict[tuple[Cell, int], TablePair] = {}

    def look_up(self, moneyness: float, days: int, h: float, x: float) -> Valuation | None:
        """Value one option at log eta `x`, if a pair of tables agrees on it."""
        if self._process.size > 1 or days > _LONGEST:
            return None
        strikes = np.array([moneyness])
        maturities = np.array([days])
        variances = np.array([h])
        states = np.array([[x]])
        for fineness in _FINENESSES:
            coarse, fine = self._pair(self._cell(days, math.log(h), x), fineness)
            check = read_table(coarse, strikes, maturities, variances, states).item(VALUE)
            found = Valuation._make(read_table(fine, strikes, maturities, variances, states).ravel().tolist())
            if agree(check, found.value, fine.path_weights.size):
                return found
        return None

    def settle(self, options: Contracts) -> Floats:
        """Value options as `forward.settle` does, without derivatives."""
        if self._process.size > 1:
            return settle(options)
        results = np.full((FIELDS, options.days.size), np.nan)
        x = options.log_eta
        near = np.flatnonzero(options.days <= _LONGEST)
        cells = np.column_stack(self._cell(options.days, np.log(options.h), x)).astype(int)[near]
        distinct, cell_of = np.unique(cells, axis=0, return_inverse=True)
        for number, cell in enumerate(distinct.tolist()):
            rows = near[cell_of.ravel() == number]
            for fineness in _FINENESSES:
                if rows.size:
                    pair = self._pair(tuple(cell), fineness)
                    results[:, rows] = agreed_valuation(
                        pair, options.moneyness[rows], options.days[rows], options.h[rows], x[rows, None]
                    )
                    rows = rows[np.isnan(results[VALUE, rows])]
        settle_missing(options, results, derivatives=False)
        return results

    def _cell(self, days: Any, log_h: Any, x: Any) -> Cell:
        """Find the cell whose tables serve an option, for numbers or arrays."""
        eta_band = (x - self._centre + _LOG_ETA_RADIUS) // (2 * _LOG_ETA_RADIUS)
        return (days - 1) // self._days_band, log_h // _LOG_H_BAND, eta_band

    def _pair(self, cell: Cell, fineness: int) -> TablePair:
        pair = self._pairs.get((cell, fineness))
        if pair is None:
            pair = self._build(cell, fineness)
            self._pairs[cell, fineness] = pair
            while self._bytes() > _MOST_BYTES:
                self._pairs.pop(next(iter(self._pairs)), None)
        return pair

    def _build(self, cell: Cell, fineness: int) -> TablePair:
        days_band, h_band, eta_band = cell
        days = days_band * self._days_band + np.arange(1, self._days_band + 1)
        # A table must reach back to zeta, so an outer band covers only its nearer part.
        middle = self._centre + np.sign(eta_band)
        span = (middle - _LOG_ETA_RADIUS, middle + _LOG_ETA_RADIUS)
        h = np.exp(_LOG_H_BAND * np.array([h_band, h_band + 1]))
        vols = total_vol_range(self._garch, days[[0, -1]], h, np.exp(span))
        return table_pair(self._garch, self._process, self._method, days, vols, span, fineness)

    def _bytes(self) -> int:
        # Another thread may add a pair meanwhile, so count a copy of the list.
        return sum(table.terms.nbytes for pair in list(self._pairs.values()) for table in pair)

"""What is taken from WRDS: the tables, and of each the rows and columns that dhng reads."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pyarrow as pa

from dhng.labels import SIMULATED_MARK
from dhng.settings.options import ReadingSettings

FIRST_YEAR = 1996


@dataclass(frozen=True)
class Extract:
    """The first of `tables` that the account can read is saved under `name`.

    Of `columns`, those that it has are taken. `rows` is an SQL condition, never a user's text.
    """

    name: str
    tables: tuple[str, ...]
    columns: Mapping[str, pa.DataType]
    rows: str = "true"


def _columns(dates: str, numbers: str, text: str = "") -> dict[str, pa.DataType]:
    """WRDS keeps even ids and counts as doubles. A copy of simulated tables keeps its label."""
    kinds = ((dates, pa.date32()), (f"{numbers} {SIMULATED_MARK}", pa.float64()), (text, pa.string()))
    return {name: kind for names, kind in kinds for name in names.split()}


_YEARLY = {
    "opprcd": _columns(
        "date exdate",
        "secid optionid strike_price best_bid best_offer volume open_interest impl_volatility forward_price "
        "am_settlement contract_size",
        "cp_flag symbol ss_flag expiry_indicator",
    ),
    "fwdprd": _columns("date expiration", "secid amsettlement forwardprice"),
    "secprd": _columns("date", "secid close"),
}


def extracts(years: Iterable[int]) -> list[Extract]:
    """List the tables to fetch. The small ones come first, and hold every year."""
    secid = f"secid = {ReadingSettings().secid:d}"
    index = _columns("caldt", "vwretd spindx sprtrn totcnt")
    whole = [
        # The second table ends in 2024. No sample starts before the VIX does, in 1990.
        Extract("dsp500", ("crsp.dsp500_v2", "crsp.dsp500"), index, "caldt >= '1989-12-01'"),
        Extract("zerocd", ("optionm.zerocd",), _columns("date", "days rate")),
        Extract("idxdvd", ("optionm.idxdvd",), _columns("date expiration", "secid rate"), secid),
    ]
    yearly = [
        Extract(f"{kind}{year}", (f"optionm.{kind}{year}",), columns, secid)
        for year in years
        for kind, columns in _YEARLY.items()
    ]
    return whole + yearly

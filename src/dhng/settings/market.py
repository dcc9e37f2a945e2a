"""The market, and how to read its daily series. The defaults describe the paper's market."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from pydantic import AfterValidator, Field

from dhng.errors import InputError
from dhng.settings.section import Distinct, Natural, Positive, Section, Text, one_of, setting, worded

if TYPE_CHECKING:
    from dhng.calendar import Calendar


def _codec(name: str) -> str:
    try:
        "".encode("ascii" if name == "auto" else name)
    except LookupError:
        raise ValueError("Input should be auto or the name of an encoding") from None
    return name


Encoding = Annotated[str, AfterValidator(_codec), worded("auto or the name of an encoding")]
SERIES = ("index", "total_return", "rate", "vix")
Series = Annotated[str, one_of(*SERIES)]
DATE_ORDERS = ("auto", "month-first", "day-first")
RATE_UNITS = ("auto", "percent", "decimal", "daily-percent", "daily-decimal")
DateOrder = Annotated[str, one_of(*DATE_ORDERS)]
Name = Annotated[str, Field(min_length=1, max_length=60)]


class MarketSupport(NamedTuple):
    """What dhng knows about a particular market, beyond its settings.

    usual_files   the usual names of each series' files, for messages
    guide         advice on how to get the files
    surfaces      the layouts, best first, that are known to hold a daily volatility surface of the market
    strike_limit  a level above every strike in index points, and below nearly every one in thousandths
    can_simulate  whether dhng has parameters from which to simulate the market and its options
    """

    usual_files: Mapping[str, str] = {}
    guide: str = "see docs/markets.md"
    surfaces: tuple[str, ...] = ()
    strike_limit: float | None = None
    can_simulate: bool = False


_SUPPORT = {
    "S&P 500": MarketSupport(
        usual_files={
            "index": "SPX_History.csv, GSPC.csv, or a CRSP file with spindx",
            "total_return": "SP500TR.csv, or CRSP's dsp500",
            "rate": "DTB3.csv",
            "vix": "VIX_History.csv or VIXCLS.csv",
        },
        guide="run `dhng download`, or for another market see docs/markets.md",
        surfaces=("coefficients", "vsurfd"),
        strike_limit=50_000,
        can_simulate=True,
    )
}


class MarketSettings(Section):
    """The market, and the files of its daily series (docs/markets.md)."""

    name: Name = setting(
        "S&P 500", "The market's name; results are compared with the paper only for the S&P 500."
    )
    calendar: Name = setting("XNYS", "The exchange, by its code in the package exchange_calendars, or 24/7.")
    series: Distinct[Series] = setting(
        SERIES, "The daily series that the market has; index and rate are required."
    )
    vix_name: Name = setting("VIX", "What its volatility index is called.")
    rate_name: Name = setting("three-month T-bill rate", "What its interest rate is called.")
    settlement: Literal["us", "close", "open"] = setting(
        "us",
        "When options settle. With us, they settle at the open on third Fridays, and otherwise at the close.",
    )
    files: Mapping[Series, str | None] = setting(
        dict.fromkeys(SERIES), "The file of each series, where its header and its name do not identify it."
    )
    columns: Mapping[Series, Mapping[Annotated[str, one_of("date", "value")], str]] = setting(
        {}, "The columns to read in those files, such as {index: {date: Datum, value: Schluss}}."
    )
    ignore: tuple[Text, ...] = setting(
        (), 'Patterns of files in the data folder to pass over, such as "old/*".'
    )
    constant_rate: Annotated[float, Field(ge=-0.1, le=1)] | None = setting(
        None, "The rate on every day, as an annual decimal, in place of a file."
    )
    rate_unit: Annotated[str, one_of(*RATE_UNITS)] = setting(
        "auto", "The unit of the rate's file. Both percent and decimal are rates a year."
    )
    crsp_universe: Literal["auto", "sp500", "market"] = setting(
        "auto", "Whether a CRSP file's vwretd is the return of the S&P 500 or of the whole market."
    )
    rate_days: Annotated[float, Field(ge=200, le=366)] | None = setting(
        None, "The annual rate is divided by this to give the daily rate; null means 252, or 365 for 24/7."
    )
    dividend_yield: Annotated[float, Field(ge=0, le=0.2)] = setting(
        0.02, "The annual yield that is added to the price return if there is no total return index."
    )
    trust: tuple[str, ...] = setting(
        (),
        'Days or series that are right although they look like errors, such as ["2020-03-16", vix].',
        tolerance=True,
    )
    longest_gap: Mapping[Series, Natural] = setting(
        {"index": 2, "total_return": 2, "rate": 5, "vix": 5},
        "The most sessions in a row that a series may lack and have filled in.",
        tolerance=True,
    )
    return_tolerance: Positive = setting(
        0.005,
        "The manifest lists the days on which the total and price returns differ by more than this.",
        tolerance=True,
    )

    def __post_init__(self) -> None:
        if not {"index", "rate"} <= set(self.series):
            raise InputError("market.series must list index and rate, and may add total_return and vix")
        if self.constant_rate is not None and (file := self.files["rate"]):
            raise InputError(
                f"market.constant_rate is {self.constant_rate:g}, but market.files.rate is {file}; keep one"
            )

    @property
    def exchange(self) -> "Calendar":
        from dhng.calendar import Calendar  # loads pandas, which checking a config does not need

        return Calendar(self.calendar)

    @property
    def year_days(self) -> int:
        """The same as `exchange.year_days`, without loading pandas."""
        return 365 if self.calendar == "24/7" else 252

    @property
    def support(self) -> MarketSupport:
        return _SUPPORT.get(self.name, MarketSupport())

    @property
    def is_papers(self) -> bool:
        """Whether published numbers can stand beside this market's."""
        return self.name == MarketSettings.name

    def describe(self, need: str) -> str:
        """Name one of the market's series, for a message."""
        name = {
            "index": f"{self.name} price index",
            "total_return": f"{self.name} total return index",
            "rate": self.rate_name,
            "vix": self.vix_name,
        }[need]
        usual = self.support.usual_files.get(need)
        return f"the {name} ({usual})" if usual else f"the {name}"


PAPER_MARKET = MarketSettings()

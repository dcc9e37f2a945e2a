"""Rewriting replies in place as the CSV that dhng and its users know. A mirror's CSV is left as it is."""

import time
import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from dhng.checks.findings import Origin
from dhng.documents import parse_json
from dhng.errors import InputError
from dhng.files import write_frame, write_text

_FIELDS = ("open", "high", "low", "close", "volume")
_MEMBER = "H15_data.xml"
_SERIES = "RIFSGFSM03_N.B"
_MAX_XML_BYTES = 2**29


def release_to_csv(path: Path) -> None:
    """Rewrite the Federal Reserve Board's H.15 release, from which FRED copies DTB3, as FRED's file."""
    if not zipfile.is_zipfile(path):
        return
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_MEMBER) as file:
            if archive.getinfo(_MEMBER).file_size > _MAX_XML_BYTES:
                Origin(path).refuse("wrong_reply", f"unpacks to more than {_MAX_XML_BYTES >> 20} MiB")
            for _, element in ElementTree.iterparse(file):
                if element.get("SERIES_NAME") == _SERIES:
                    break
                if element.get("SERIES_NAME"):
                    element.clear()
            else:
                Origin(path).refuse("wrong_reply", f"has no series {_SERIES}")
    except (KeyError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError):
        Origin(path).refuse("wrong_reply", "is not the H.15 release")
    # A day without trading has the status ND and the value -9999.
    rows = (
        f"{day.get('TIME_PERIOD')},{day.get('OBS_VALUE') if day.get('OBS_STATUS') == 'A' else ''}\n"
        for day in element.iterfind("{*}Obs")
    )
    write_text(path, "observation_date,DTB3\n" + "".join(rows))


def chart_to_csv(path: Path) -> None:
    """Rewrite the JSON of Yahoo's chart service as yfinance would save it."""
    text = path.read_text(encoding="utf-8", errors="replace")
    if not text.lstrip().startswith("{"):
        return
    reply = parse_json(text, str(path))
    try:
        if fault := reply["chart"].get("error"):
            Origin(path).refuse("wrong_reply", f"says {str(fault['description'])[:200]!r}")
        chart = reply["chart"]["result"][0]
        quotes = chart["indicators"]["quote"][0]
        offset = chart["meta"]["gmtoffset"]
        days = pd.to_datetime([stamp + offset for stamp in chart["timestamp"]], unit="s").normalize()
        frame = pd.DataFrame({"Date": days} | {name.title(): quotes[name] for name in _FIELDS})
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        Origin(path).refuse("wrong_reply", "is not a chart of daily prices")
    # Today's row is the latest trade, which need not be the close.
    today = pd.to_datetime(time.time() + offset, unit="s").normalize()
    write_frame(path, frame[frame["Close"].notna() & (frame["Date"] < today)])

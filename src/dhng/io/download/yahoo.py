"""Yahoo's chart service answers in JSON. dhng saves the CSV that its readers, and yfinance's users, know."""

import time
from pathlib import Path

import pandas as pd

from dhng.documents import parse_json
from dhng.errors import InputError
from dhng.files import write_frame

_FIELDS = ("open", "high", "low", "close", "volume")


def chart_to_csv(path: Path) -> None:
    """Rewrite the file in place. One that is not JSON is left, as a mirror may hold the CSV itself."""
    text = path.read_text(encoding="utf-8", errors="replace")
    if not text.lstrip().startswith("{"):
        return
    reply = parse_json(text, str(path))
    try:
        if fault := reply["chart"].get("error"):
            raise InputError(f"{path}: says {str(fault['description'])[:200]!r}")
        chart = reply["chart"]["result"][0]
        quotes, offset = chart["indicators"]["quote"][0], chart["meta"]["gmtoffset"]
        days = pd.to_datetime([stamp + offset for stamp in chart["timestamp"]], unit="s").normalize()
        frame = pd.DataFrame({"Date": days} | {name.title(): quotes[name] for name in _FIELDS})
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{path}: is not a chart of daily prices") from None
    # Today's row is the latest trade, which need not be the close.
    today = pd.to_datetime(time.time() + offset, unit="s").normalize()
    write_frame(path, frame[frame["Close"].notna() & (frame["Date"] < today)])

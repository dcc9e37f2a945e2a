"""The selection of a run that has no options."""

import pandas as pd

from dhng.io.manifest import manifest_frame
from dhng.io.options.attrition import STEPS
from dhng.panel.filters import PANEL_COLUMNS
from dhng.panel.selection import Selection


def no_selection() -> Selection:
    types = dict.fromkeys(("date", "expiry"), "datetime64[ns]") | {"kind": str, "forward_source": str}
    panel = pd.DataFrame(columns=PANEL_COLUMNS, dtype=float).astype(types)
    summary = {
        "format_version": 1,
        "basis": "missing",
        "note": "this run has no options",
        "count": 0,
        "days": 0,
    }
    attrition = pd.DataFrame(columns=["year", "read", *STEPS, "selected"])
    return Selection(panel, panel, attrition, manifest_frame([]), summary)

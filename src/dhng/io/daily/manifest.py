"""Until report/records.py reads the manifest's column remarks."""

import re


def without_days(notes: str) -> str:
    """The notes, less their lists of days."""
    return re.sub(r":( \d{4}-\d\d-\d\d)+", "", notes)

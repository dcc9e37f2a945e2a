"""Moved to dhng.panel.frames."""

import importlib
from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("checked_quotes", "warn_of_far_strikes"):
        raise AttributeError(name)
    return getattr(importlib.import_module("dhng.panel.frames"), name)

"""The former name of `dhng.io.vendors.daily`."""

from dhng.io.vendors.daily import LAYOUTS, Layout

__all__ = ["LAYOUTS", "Layout"]

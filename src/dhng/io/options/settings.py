"""Moved; this module goes once nothing imports it."""

from dhng.settings.options import *  # noqa: F403

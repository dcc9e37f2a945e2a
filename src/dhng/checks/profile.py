"""Moved; this module goes once nothing imports it."""

from dhng.settings.market import *  # noqa: F403

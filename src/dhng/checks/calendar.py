"""Moved; this module goes once nothing imports it."""

from dhng.calendar import *  # noqa: F403

"""Readers of vendors' files, the calendar, option selection, pseudo-data and downloads."""

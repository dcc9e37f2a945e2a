"""Fetching data from its publishers. Nothing else in dhng touches a network."""

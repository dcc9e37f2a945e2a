"""Prices of the VIX and of European options, moments, densities and simulation."""

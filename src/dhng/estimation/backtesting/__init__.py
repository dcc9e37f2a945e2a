"""Forecasts out of sample, beside those of simple rivals."""

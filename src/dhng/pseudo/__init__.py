"""Simulated markets and option extracts, of which the model is true at planted parameters."""

"""Checks that the paper does not make."""

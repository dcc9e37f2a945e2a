"""Option pricing with time-varying volatility risk aversion (Hansen and Tong)."""

__version__ = "0.1.0"

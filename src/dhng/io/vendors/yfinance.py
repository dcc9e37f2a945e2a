"""Yahoo's option chains, as the package yfinance gives them."""

from typing import ClassVar

from dhng.io.options.layout import Layout


class OptionChain(Layout):
    name = "yfinance"
    marks = "contractSymbol lastTradeDate impliedVolatility inTheMoney"
    columns: ClassVar = {"symbol": "contractSymbol", "implied_vol": "impliedVolatility"}
    is_page = True

"""Invented quotes with a known forward and volatility, and each vendor's way of writing them."""

import json

import numpy as np
import pandas as pd
from scipy.stats import norm

from dhng.settings.market import PAPER_MARKET

SPOT, RATE, YIELD, VOL = 2800.0, 0.025, 0.02, 0.2
# From 2019-03-05: a weekly, the monthly moved to Thursday by Good Friday, and an ordinary monthly.
EXPIRIES = ("2019-04-05", "2019-04-18", "2019-05-17")
MONTHLIES = ("2019-04-18", "2019-05-17", "1995-12-15", "1996-01-19", "1996-02-16", "2008-10-17")


def market(start="1994-01-03", end="2019-12-31"):
    columns = {"close": SPOT, "price_return": 0.0, "total_return": YIELD / 252, "rate": RATE / 252}
    return pd.DataFrame(columns, index=PAPER_MARKET.exchange.sessions(start, end))


def quotes(
    dates=("2019-03-05", "2019-03-06"),
    expiries=EXPIRIES,
    strikes=range(2600, 3001, 50),
    am=None,
    calendar=PAPER_MARKET.exchange,
):
    """Black prices around which bid and ask lie evenly. Volume peaks at the 2750 put."""
    rows = []
    for date in dates:
        for expiry in expiries:
            is_am = expiry in MONTHLIES if am is None else am
            days = len(calendar.sessions(date, expiry)) - 1 - is_am
            forward, total = SPOT * np.exp((RATE - YIELD) * days / 252), VOL * np.sqrt(days / 252)
            for strike in strikes:
                d1 = np.log(forward / strike) / total + total / 2
                for side, sign in (("C", 1), ("P", -1)):
                    value = sign * (forward * norm.cdf(sign * d1) - strike * norm.cdf(sign * (d1 - total)))
                    price = np.exp(-RATE * days / 252) * value
                    bid, ask = round(price * 0.99, 6), round(price * 1.01, 6)
                    volume = 1000 - abs(strike - 2750) - (side == "C")
                    root = "SPX" if is_am else "SPXW"
                    rows.append((date, expiry, root, side, float(strike), bid, ask, volume, VOL, int(is_am)))
    names = ["date", "expiry", "root", "side", "strike", "bid", "ask", "volume", "iv", "am"]
    return pd.DataFrame(rows, columns=names).astype({"date": "datetime64[ns]", "expiry": "datetime64[ns]"})


def _symbol(q, gap="", width=8):
    strike = (q.strike * 1000).astype(int).astype(str).str.zfill(width)
    return q.root + gap + q.expiry.dt.strftime("%y%m%d") + q.side + strike


def _spelled(q, pattern):
    return q.date.dt.strftime(pattern), q.expiry.dt.strftime(pattern)


def _frame(header, *columns):
    return pd.DataFrame(dict(zip(header.split(","), columns, strict=True)))


def opprcd(q):
    date, expiry = _spelled(q, "%Y-%m-%d")
    return _frame(
        "secid,date,symbol,symbol_flag,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,volume,"
        "open_interest,impl_volatility,delta,gamma,vega,theta,optionid,cfadj,am_settlement,contract_size,"
        "ss_flag,forward_price,expiry_indicator,root,suffix",
        *(108105.0, date, _symbol(q, " ", 0), 1, expiry, date, q.side, q.strike * 1000, q.bid, q.ask),
        *(q.volume * 1.0, 15.0, q.iv, 0.5, 0.002, 301.4, -181.2, q.index + 1.2e8, 1.0, q.am * 1.0, 100.0),
        *("0", None, np.where(q.am, "", "w"), None, None),
    )


def opprcd_web(q):
    return _frame(
        "secid,date,exdate,cp_flag,strike_price,best_bid,best_offer,volume,impl_volatility,issuer,am_set_flag",
        *(108105, *_spelled(q, "%Y%m%d"), q.side, (q.strike * 1000).astype(int), q.bid, q.ask, q.volume),
        *(q.iv, "CBOE S&P 500 INDEX", 1),
    )


def optsum(q):
    date, expiry = _spelled(q, "%Y%m%d")
    return _frame(
        "TRADE_DT,UNDLY,CLS,EXPR_DT,STRK_PRC,PC,OIT,VOL,HIGH,LOW,OPEN,LAST,L_BID,L_ASK,UNDL_PRC,S_TYPE,P_TYPE",
        *(date, "SPX", q.root, expiry, q.strike, q.side, 52.0, q.volume * 1.0, 0.0, 0.0, 0.0, 0.0),
        *(q.bid, q.ask, SPOT, "Standard", "Index"),
    )


def optsum_datashop(q):
    return _frame(
        "quote_date,expiry,strike,type,last,total_volume,last_bid_price,last_ask_price,underlying_close",
        *(*_spelled(q, "%Y-%m-%d"), q.strike, q.side, 0.0, q.volume, q.bid, q.ask, SPOT),
    )


def datashop(q):
    date, expiry = _spelled(q, "%Y-%m-%d")
    return _frame(
        "underlying_symbol,quote_date,root,expiration,strike,option_type,open,high,low,close,trade_volume,"
        "bid_size_1545,bid_1545,ask_size_1545,ask_1545,underlying_bid_1545,underlying_ask_1545,bid_size_eod,"
        "bid_eod,ask_size_eod,ask_eod,underlying_bid_eod,underlying_ask_eod,vwap,open_interest,delivery_code",
        *("^SPX", date, q.root, expiry, q.strike, q.side.str.lower(), 0, 0, 0, 0, q.volume),
        *(40, q.bid + 1, 55, q.ask + 1, 0, 0, 30, q.bid, 25, q.ask, SPOT - 5, SPOT + 60, 0, 15, 0),
    )


def _level_two(q, header, clock=""):
    date, expiry = _spelled(q, "%m/%d/%Y")
    values = [
        q.root,
        SPOT,
        "*",
        _symbol(q),
        None,
        q.side.map({"C": "call", "P": "put"}),
        expiry,
        date + clock,
    ]
    values += [q.strike, 0, q.bid, q.ask, q.volume, 15, q.iv, 0.5, 0.002, -181.2, 301.4, _symbol(q)]
    return _frame(header, *values[: header.count(",") + 1])


def level_two(q):
    return _level_two(
        q,
        "underlying,underlying_last, exchange,optionroot,optionext,type,expiration,quotedate,strike,last,bid,"
        "ask,volume,openinterest,impliedvol,delta,gamma,theta,vega,optionalias",
    )


_BARE_BONES = (
    "UnderlyingSymbol,UnderlyingPrice,Exchange,OptionSymbol,Blank,Type,Expiration, DataDate,Strike,Last,Bid,"
    "Ask,Volume,OpenInterest"
)


def level_two_second(q):
    return _level_two(q, _BARE_BONES + ",IV,Delta,Gamma,Theta,Vega,Alias", " 16:00")


def bare_bones(q):
    return _level_two(q, _BARE_BONES)


def optionsdx(q):
    calls, puts = (q[q.side == side].reset_index() for side in "CP")
    date, expiry = _spelled(calls, "%Y-%m-%d")
    frame = _frame(
        "QUOTE_READTIME,QUOTE_DATE,QUOTE_TIME_HOURS,UNDERLYING_LAST,EXPIRE_DATE,C_IV,C_VOLUME,C_SIZE,C_BID,"
        "C_ASK,STRIKE,P_BID,P_ASK,P_SIZE,P_IV,P_VOLUME,C_LAST,P_LAST",
        *(date + " 16:00", date, 16.0, SPOT, expiry, calls.iv, calls.volume, "5 x 5", calls.bid, calls.ask),
        *(calls.strike, puts.bid, puts.ask, "30 x 25", puts.iv, puts.volume),
        *(side.bid.where(side.volume != 0, 0) for side in (calls, puts)),
    )
    return frame.rename(columns=" [{}]".format).map(lambda cell: " " if pd.isna(cell) else f" {cell}")


def _cboe_table(q, titles, header, cells):
    """`cells` gives one side's, from its quote and OCC symbol."""
    rows = [cells(row, symbol) for row, symbol in zip(q.itertuples(), _symbol(q), strict=True)]
    pairs = [f"{call},{put}" for call, put in zip(rows[::2], rows[1::2], strict=True)]
    return "\n".join([*titles, header, *pairs, ""])


def cboe_2018(q):
    def cells(row, _):
        letter = chr(ord("A") + row.expiry.month - 1 + 12 * (row.side == "P"))
        name = f"{row.expiry:%y %b} {row.strike:.2f} ({row.root}{row.expiry:%y%d}{letter}{row.strike:g})"
        return f"{name},0,0,{row.bid},{row.ask},{row.volume},15" + "," * (row.side == "P")

    titles = [f"SPX (S&P 500 INDEX),{SPOT},+1.00,", "Mar 05 2019 @ 16:16 ET,"]
    side = "Last Sale,Net,Bid,Ask,Vol,Open Int"
    return _cboe_table(q, titles, f"Calls,{side},Puts,{side},", cells)


def _with_expiry_and_strike(spelling):
    def cells(row, symbol):
        first = f"{row.expiry:{spelling}}" if row.side == "C" else row.strike
        return f"{first},{symbol},0,0,{row.bid},{row.ask},{row.volume},{row.iv},0.5,0,15"

    return cells


def cboe_2020(q):
    titles = [
        f"^SPX (Standard & Poors 500 Index),{SPOT},-1",
        "Mar 05 2019 @ 20:49 ET,Bid,2799,Ask,2801,Size,1x1,Vol,",
    ]
    side = "Last Sale,Net,Bid,Ask,Vol,IV,Delta,Gamma,Open Int"
    header = f"Expiration Date,Calls,{side},Strike,Puts,{side}"
    return _cboe_table(q, titles, header, _with_expiry_and_strike("%m/%d/%Y"))


def cboe_2022(q, saved="March 5, 2019, 8:47 PM EST"):
    titles = [
        "",
        f"S&P 500 INDEX,Last: {SPOT},Change:  -1",
        f'"Date: {saved}",Bid: 2799,Ask: 2801,Size: 1*1,Volume: 0',
    ]
    side = "Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest"
    header = f"Expiration Date,Calls,{side},Strike,Puts,{side}"
    return _cboe_table(q, titles, header, _with_expiry_and_strike("%a %b %d %Y"))


def cboe_json(q):
    options = _frame("option,bid,ask,iv,volume", _symbol(q), q.bid, q.ask, q.iv, q.volume).to_dict("records")
    data = {"options": options, "current_price": SPOT, "bid": 2799, "ask": 2801, "volume": 0}
    return json.dumps({"timestamp": "2019-03-06 01:47:00", "data": data, "symbol": "_SPX"})


def yfinance(q):
    return _frame(
        "contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,volume,openInterest,impliedVolatility,"
        "inTheMoney,contractSize,currency",
        *(_symbol(q), "2019-02-01 19:59:01+00:00", q.strike, 1.0, q.bid, q.ask, q.volume, 15, q.iv),
        *(False, "REGULAR", "USD"),
    )


PAGES = {
    **dict.fromkeys((cboe_2018, cboe_2020, cboe_2022), "cboe-table"),
    cboe_json: "cboe-json",
    yfinance: "yfinance",
}
WRITERS = {
    opprcd: "opprcd",
    opprcd_web: "opprcd",
    optsum: "optsum",
    optsum_datashop: "optsum-datashop",
    datashop: "datashop",
    level_two: "historicaloptiondata",
    level_two_second: "historicaloptiondata",
    bare_bones: "historicaloptiondata",
    optionsdx: "optionsdx",
}

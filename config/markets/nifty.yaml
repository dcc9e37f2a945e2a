# Options on India's NIFTY 50, in the exchange's contract reports. docs/markets.md describes the files.
format_version: 1
results: results/nifty
sample: {start: "2015-01-02", end: "2022-07-29", split: "2019-12-31"}

market:
  name: NIFTY 50
  calendar: XBOM  # Bombay's, whose sessions are those of the National Stock Exchange
  series: [index, rate, vix]
  vix_name: India VIX
  rate_name: ten-year government bond yield
  settlement: close
  dividend_yield: 0
  files: {index: 2015-2025.csv, rate: INDIRLTLT01STM.csv, vix: india_vix.csv}

reading:
  underlyings: [NIFTY]
  columns: {kind: Option type, strike: Strike Price, price: Close, volume: No. of contracts, spot: Underlying Value, underlying: Symbol}
  kinds: {call: CE, put: PE}

simulation:
  table: {quadrature: sinh, rate_days: 252, strikes: first_variance}  # consistent conventions

# Bitcoin and Deribit's volatility index, with no options. docs/markets.md describes the files.
format_version: 1
results: results/bitcoin
sample: {start: "2021-03-24", end: "2023-12-31", split: "2022-12-31"}

market:
  name: Bitcoin
  calendar: 24/7  # so a year has 365 trading days, and the index covers 30
  series: [index, rate, vix]
  vix_name: DVOL
  dividend_yield: 0
  files: {index: BTC-USD.csv, rate: DGS3MO.csv, vix: btc_dvol.csv}

simulation:
  parameters: estimated
  table: {paths: 1000000, quadrature: sinh, rate_days: 252, strikes: first_variance}  # consistent conventions

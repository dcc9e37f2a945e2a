# European options on the SSE 50 ETF, in Shanghai. docs/markets.md says where the three files come from.
format_version: 1
results: results/sse50etf

sample:
  start: "2015-02-09"  # the options' first day
  end: "2023-03-31"  # the last of the ETF's closes
  split: "2019-12-31"

market:
  name: SSE 50 ETF
  calendar: XSHG
  series: [index, rate]
  rate_name: 90-day interbank rate
  settlement: close
  files: {index: data_ETF.csv, rate: data_Rate.csv}
  columns:
    index: {date: 日期, value: 收盘价}
    rate: {value: 90天}
  dividend_yield: 0  # the fits use price returns, and forwards come from put-call parity

reading:
  columns: {date: 交易日期, kind: 类型, expiry: 到期日期, strike: 执行价, price: 收盘价}
  kinds: {call: 看涨, put: 看跌}

selection:
  min_price: 0  # prices are in yuan a share, so the paper's floor of one dollar would drop them all
  strike_step: 0.05  # any other strike was adjusted for a later dividend, and backdated
  conflicts: drop  # an adjusted strike can fall on a listed one, and nothing tells the two apart
  forward_sources: [parity]  # there are no dividends on file to make another from

estimation:
  returns: price

simulation:
  parameters: estimated  # Table 1 and Figures 2 to 4 at this market's estimates
  table: {paths: 1000000, quadrature: sinh, rate_days: 252, strikes: first_variance}  # consistent conventions

figures:
  density_ratios:
    years: [2017, 2019, 2021, 2022]
    fewest_strikes: 6  # few strikes are listed

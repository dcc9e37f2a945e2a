# Every setting of the workflow, at its default. config/README.md says how to change one.
format_version: 1

data: data  # the folder of raw files; it is only read
results: results/run  # where this run writes

sample:
  start: "1990-01-02"
  end: "2021-12-31"
  split: "2007-12-31"  # the last day that the out-of-sample fits see

market:  # docs/markets.md shows how to add one
  name: S&P 500  # under any other name, the run is another market's: no published column, and no grades
  calendar: XNYS  # the exchange, by its code in the package exchange_calendars
  series: [index, total_return, rate, vix]  # those that the market has; the second and last are optional
  vix_name: VIX  # what its volatility index is called
  rate_name: three-month T-bill rate
  settlement: us  # us: third Fridays settle at the open unless marked otherwise; close: all at the close
  files: {index: null, total_return: null, rate: null, vix: null}  # to name a file that is not recognised
  columns: {}  # for one of those files in another layout, such as {index: {date: Datum, value: Schluss}}
  ignore: []  # patterns of files in the data folder to pass over, such as "old/*"
  trust: []  # days or series that only look like slips, such as ["2020-03-16", vix]; see docs/series.md
  rate_unit: auto  # of the rate's file: percent or decimal a year, or auto
  crsp_universe: auto  # what a CRSP file's vwretd covers: sp500, the whole market, or auto
  rate_days: 252  # the daily rate is the T-bill's annual percentage / 100 / rate_days
  longest_gap: {index: 2, total_return: 2, rate: 5, vix: 5}  # the most sessions in a row that are filled
  dividend_yield: 0.02  # a year; added to the price return where there is no total return index
  return_tolerance: 0.005  # days whose total and price returns are further apart go into the manifest

reading:
  date_order: auto  # of dates like 04/01/1996: month-first, day-first, or auto where the file shows it
  columns: {}  # for another layout of quotes, such as {date: TradeDay, expiry: Maturity}
  kinds: {}  # the labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}
  quote_date: ""  # YYYY-MM-DD, for a file of quotes that does not say its day
  strike_scale: auto  # what strikes were multiplied by; auto tells 1 from 1000
  secid: 108105  # the index in OptionMetrics
  underlyings: [SPX, SPXW, SPXQ, SPXPM, GSPC]  # its names elsewhere
  excluded_roots: [BSZ, SRO, CPS, LSW, LSX, LSY, LSZ]  # binaries, range options, caps and small LEAPS
  datashop_time: eod  # DataShop's quotes at the close, or "1545"

selection:  # limits are inclusive
  min_dtm: 14  # calendar days to expiry
  max_dtm: 180
  dtm_to: settlement  # count those days to the settlement, or to the listed saturday where there is one
  min_volume: 1
  min_price: 1.0  # of the mid quote
  min_delta: 0.15  # of the call with the same strike
  max_delta: 0.85
  max_per_day: 6
  moneyness: forward  # out of the money against the forward, or the spot
  need_vendor_iv: true  # drop a quote that the vendor gives no implied volatility, on days when it gives any
  am_days_fewer: 1  # trading days taken off a contract that settles at the open
  year_fraction: trading  # in implied volatility: trading days / 252, or calendar days / 365
  forward_sources: [vendor_forward, vendor_yield, parity, trailing_yield]  # the first that gives one
  parity_strikes: 5  # the median is over this many strikes, where call and put are closest
  parity_band: 0.15  # and within this share of the index
  trailing_days: 252  # of the trailing dividend yield
  max_stale_days: 7  # the oldest zero curve or dividend yield that is used
  index_tolerance: 0.1  # a vendor's index level or forward further from the close is not believed
  strike_ratio: 6.0  # a strike further than this factor from the index is dropped
  strike_step: 0.0  # drop strikes that are no multiple of this; 0 keeps all
  conflicts: busiest  # of rows that differ on one contract: keep the busiest, or drop them all
  splice: "1996-01-01"  # Optsum is preferred before this day
  layout_order:
    [opprcd, optsum, optsum-datashop, datashop, historicaloptiondata, optionsdx, cboe-table, cboe-json, yfinance, mapped]
  chain_dtm: 30  # the maturity of the chains in Figure 1

holdout:
  files: []  # files or folders of quotes or volatility surfaces that no fit sees; the fits to the VIX price them

pseudo:  # what is simulated where the data folder lacks the real thing
  options: true  # false simulates nothing, and skips the fits to options unless there are real ones
  seed: 1
  parameters: config/parameters/dhng_opt.yaml  # the planted model, with sigma_e and rho
  vix_error: 0.043  # the standard deviation of a simulated VIX's log pricing error
  dividend_yield: 0.02

estimation:
  returns: total  # in the likelihood: total or price
  omega: free  # free (bounded below by 0) or zero
  vix_horizon: 21  # trading days
  first_variance: sample  # the variance of the estimation sample, or stationary
  first_eta: estimated  # eta on the first day: estimated, zeta for exp(zeta), or a number such as 1
  score: exact  # exact derivatives of model prices, or the paper's shortcut: equal
  ar_order: 1  # log eta is ARMA(ar_order, ma_order)
  ma_order: 0
  quadrature: sinh  # sinh (accurate), or the paper's 32-point rule: laguerre
  standard_errors: sandwich  # or hac, which allows for autocorrelation
  hac_lags: null  # in days; null lets the data choose
  fixed: {}  # parameters held at given values, such as {gamma: 0}
  max_iterations: 300

summary:
  returns: price  # in Table 2: price or total

simulation:
  parameters: published  # DHNG[Opt] as published, or as estimated in this run
  seed: 1
  eta: {low: 0.70, high: 1.70}  # starting values; the middle one is exp(zeta)
  table:  # Table 1
    paths: 10000000  # for each starting value
    exact_paths: 8192  # of eta, for the check by the exact pricer
    steps_per_month: 21  # trading days for 30 days to maturity
    quadrature: sinh  # of the three approximations: sinh or laguerre
  figures:  # Figures 2 to 4
    paths: 1000000
    kernel_days: 21
    days: 126
    kernel_eta: held  # in Figure 2, eta is held at its level, or random from that start
  accuracy:  # the map of the second-order formula's error
    paths: 1024
    sigma_multiples: [0.5, 1, 2, 3]
    days: [10, 21, 63, 126, 252, 504]
    distances: [-4, -3, -2, -1, 0, 1, 2, 3, 4]  # of strikes, in standard deviations
    drawn_models: 45  # on which the library's warning is tested
  laguerre:  # the error of the paper's rule
    days: [10, 21, 42, 63, 126]
    h_multiples: [0.3, 1, 4]  # of the stationary variance

predictors:  # of Tables 6 and S.5
  sentiment: orthogonalised  # or raw
  policy_index: news  # or three_component
  unemployment_horizon: 1  # quarters ahead of the forecasts whose dispersion is taken
  gdp_horizon: 1
  gdp_dispersion: level  # of forecasts of GDP's log level (the Philadelphia Fed's D3), or of its growth (D2)
  inflation_lag: 1  # months
  survey_uncertainty_file: null  # in the data folder; null looks for survey_uncertainty.csv
  economic_uncertainty_file: null  # null looks for economic_uncertainty.csv

regressions:
  lags: auto  # Newey-West; auto is floor(4 (T / 100)^(2/9))
  small_sample: false  # whether the covariance is scaled by T / (T - K)
  premium: forecast  # the variance risk premium: forecast, realized, carr_wu or zhou (docs/method.md)
  premium_scale: standardised  # the variance risk premium in standard deviations, or as published
  fewest_months: 120  # that a regression, a regressor or eta from options must have
  survey_fill_months: 2  # the longest gap at the end of the survey index that is predicted
  survey_fill_lag: 0  # months by which the predicting variables precede it

figures:
  density_ratios:  # Figure 1
    years: [2001, 2002, 2005, 2006]  # any that the chains lack give way to others
    returns_shown: [-3.0, 2.0]  # in standard deviations
    strikes_used: [-4.0, 3.0]
    degree: 4  # of the polynomial through the smile
    fewest_strikes: 8
    bandwidth: auto  # of the physical density, in standard deviations; auto is Silverman's rule
  autocorrelation_lags: 100  # Figure 7
  realized:  # Figure S.1
    returns: price
    fewest_days: 15  # in a month

beyond:
  lags: auto  # of the Diebold-Mariano tests; auto is Andrews's rule
  fewest_days: 60  # for any comparison
  horizons: {vix9d: 6, vix3m: 63, vix6m: 126}  # trading days
  arma_orders: [[2, 0], [1, 1]]  # of log eta, to try against an AR(1)
  skew_every: 5  # the model's skewness is set against Cboe's SKEW on one day in this many
  conventions: [first_eta, omega, returns, horizon, first_variance, zero_rate, day_count, gaps, restart]

scorecard:  # the largest gap that matches, that is close, and that CI allows against the reference
  estimate: {match: 1, close: 2, drift: 0.1}  # published standard errors
  standard_error: {match: 0.25, close: 0.5, drift: 0.03}  # share of the published value
  likelihood: {match: 2, close: 10, drift: 0.5}  # points
  rmse: {match: 0.01, close: 0.05, drift: 0.002}  # share
  statistic: {match: 0.01, close: 0.05, drift: 0.002}  # share
  simulation: {match: 0.05, close: 0.25, drift: 0.002}  # percentage points of log implied volatility

report:
  pdflatex: pdflatex  # the program; without it there is no PDF
  star_levels: [0.1, 0.05, 0.01]
  significance: 0.05  # at which the prose calls a difference significant
  files_listed: 30  # the most input files shown; the manifest has all

recovery:  # the optional study of bias and coverage: snakemake recovery
  seed: 1
  parameters: config/parameters/dhng_opt.yaml  # the planted model, with sigma_e and rho
  vix_error: 0.043
  targets: [vix]  # vix, options or both
  days: 8064  # in each sample
  batches: 10  # one job for each batch and target
  samples_per_batch: 10
  level: 0.95  # of the confidence intervals

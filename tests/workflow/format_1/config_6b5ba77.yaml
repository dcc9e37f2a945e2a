# Every setting at its default. docs/generate.py writes this file; see config/README.md.
format_version: 1
data: data  # the folder of raw files; it is only read
results: results/run  # where this run writes

sample:  # The days of the study
  start: '1990-01-02'  # [a date, YYYY-MM-DD]
  end: '2021-12-31'  # [a date, YYYY-MM-DD]
  split: '2007-12-31'  # the last day that the out-of-sample fits see [a date, YYYY-MM-DD]

market:  # The market, and the files of its daily series (docs/markets.md)
  name: S&P 500  # under any other name, a run has no published column and no grades
  calendar: XNYS  # the exchange, by its code in the package exchange_calendars, or 24/7
  series: [index, total_return, rate, vix]  # those that the market has; index and rate are required
  vix_name: VIX  # what its volatility index is called
  rate_name: three-month T-bill rate  # what its interest rate is called
  # when options settle; us is at the close, but at the open for unmarked third Fridays [us, close or open]
  settlement: us
  files: {index: null, total_return: null, rate: null, vix: null}  # to name a file that is not recognised
  columns: {}  # for a file in another layout, such as {index: {date: Datum, value: Schluss}}
  ignore: []  # patterns of files in the data folder to pass over, such as "old/*"
  date_order: auto  # of the daily series alone; auto follows reading.date_order [auto, month-first or day-first]
  encoding: auto  # likewise [auto or the name of an encoding]
  constant_rate: null  # the rate on every day, as an annual decimal, in place of a file [-0.1 to 1 or null]
  rate_unit: auto  # a year, in the rate's file [auto, percent or decimal]
  crsp_universe: auto  # what a CRSP file's vwretd covers [auto, sp500 or market]
  # the daily rate is the annual rate / rate_days; null is the market's year, of 252 or 365 [200 to 366 or null]
  rate_days: null
  dividend_yield: 0.02  # a year; added to the price return where there is no total return index [0 to 0.2]
  # Tolerances for faulty files. They are no conventions of the paper.
  trust: []  # days or series that only look like errors, such as ["2020-03-16", vix]
  longest_gap: {index: 2, total_return: 2, rate: 5, vix: 5}  # the most sessions in a row that are filled
  return_tolerance: 0.005  # days whose total and price returns are further apart go into the manifest [above 0]

reading:  # How to read option files (docs/options.md)
  date_order: auto  # of dates like 04/01/1996; auto goes by what the file shows [auto, month-first or day-first]
  encoding: auto  # of text that is not Unicode, such as cp932 [auto or the name of an encoding]
  columns: {}  # for another layout of quotes, such as {date: TradeDay, expiry: Maturity}
  kinds: {}  # the labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}
  quote_date: ''  # for a file of quotes that does not say its day [a date, YYYY-MM-DD or ""]
  date_in_name: ''  # how such a file's name spells the day, in strftime codes such as %Y%m%d
  expiry_rule: ''  # on which an expiry that is given as a month falls [a day such as third Wednesday or last Thursday]
  skip_rows: {}  # rows to pass over, by a column and its values, such as {OPTION_TYP: [XX]}; "" is a blank
  strike_scale: auto  # what strikes were multiplied by; auto tells 1 from 1000 [auto or above 0]
  secid: 108105  # the index in OptionMetrics [a whole number]
  underlyings: [SPX, SPXW, SPXQ, SPXPM, GSPC]  # its names elsewhere
  excluded_roots: [BSZ, SRO, CPS, LSW, LSX, LSY, LSZ]  # binaries, range options, caps and small LEAPS
  datashop_time: eod  # the time of the DataShop quotes that are taken [eod or 1545]

selection:  # The paper's filters, whose limits are inclusive, and the conventions that it leaves open
  min_dtm: 14  # calendar days to expiry [1 up]
  max_dtm: 180  # [1 up]
  # count those days to the settlement, or to the listed Saturday where there is one [settlement or saturday]
  dtm_to: settlement
  min_volume: 1  # contracts traded on the day [0 up]
  min_price: 1  # of the mid quote [0 up]
  min_delta: 0.15  # of the call with the same strike [0 to 1]
  max_delta: 0.85  # [0 to 1]
  max_per_day: 6  # options selected [1 up]
  moneyness: forward  # what an option is out of the money against [forward or spot]
  need_vendor_iv: true  # drop a quote that the vendor gives no implied volatility, on days when it gives any
  am_days_fewer: 1  # trading days taken off a contract that settles at the open [0 to 1]
  year_fraction: trading  # the days that measure time to expiry in implied volatility [trading or calendar]
  forward_sources: [vendor_forward, vendor_yield, parity, trailing_yield]  # the first that gives a forward is used
  parity_strikes: 5  # the median is over this many strikes, where call and put are closest [1 up]
  parity_band: 0.15  # and within this share of the index [0 to 1]
  trailing_days: 252  # of the trailing dividend yield [1 up]
  splice: '1996-01-01'  # Optsum is preferred before this day [a date, YYYY-MM-DD]
  # the order of preference where several vendors cover a day
  layout_order: [opprcd, optsum, optsum-datashop, datashop, historicaloptiondata, optionsdx, cboe-table, cboe-json, yfinance, mapped]
  chain_dtm: 30  # the maturity of the chains in Figure 1 [1 up]
  # Tolerances for faulty files. They are no conventions of the paper.
  max_stale_days: 7  # the oldest zero curve or dividend yield that is used [0 up]
  index_tolerance: 0.1  # a vendor's index level or forward further from the close is not believed [0 to 1]
  strike_ratio: 6  # a strike further than this factor from the index is dropped [above 1]
  strike_step: 0  # drop strikes that are no multiple of this; 0 keeps all [0 up]
  conflicts: busiest  # of rows that differ on one contract, keep the busiest or drop them all [busiest or drop]

surface:  # A volatility surface in the data folder as the option panel (docs/data.md)
  # auto takes a daily one where there are no quotes, and always takes any in their place [auto, always or never]
  use: auto
  expiries: listed  # as Cboe listed them, or third Fridays only [listed or monthly]
  deltas: paper  # spread as in the paper's Table 2, or uniformly [paper or uniform]

holdout:  # Options that no fit sees. The fits to the VIX price them
  files: []  # files or folders of quotes or volatility surfaces

pseudo:  # What is simulated where the data folder lacks the real thing
  seed: 1  # [0 up]
  parameters: config/parameters/dhng_opt.yaml  # the planted model, with sigma_e and rho
  vix_error: 0.043  # the standard deviation of a simulated VIX's log pricing error [above 0 and at most 1]
  options: true  # false simulates nothing, and skips the fits to options if there are none
  dividend_yield: 0.02  # a year [0.001 to 0.1]

estimation:  # The conventions of the workflow's fits (docs/method.md)
  omega: free  # the variance's constant: free (bounded below by 0) or zero [free or zero]
  # the trading days that the index covers; null is 21, or 30 where every day is one [1 to 504 or null]
  vix_horizon: null
  first_variance: sample  # h on the first day: the sample variance or the stationary one [sample or stationary]
  score: exact  # the weights of a day's pricing errors: exact derivatives, or equal as in the paper [exact or equal]
  ar_order: 1  # the autoregressive lags of log eta [1 to 6]
  ma_order: 0  # its moving-average lags [0 to 6]
  quadrature: sinh  # sinh (accurate), or laguerre, the paper's 32-point rule [sinh or laguerre]
  max_iterations: 300  # of the optimiser [1 to 1,000,000,000]
  # eta on the first day, where eta moves: estimated, zeta for exp(zeta), or a number such as 1 [zeta, exp(zeta) or
  # estimated or above 0]
  first_eta: estimated
  standard_errors: sandwich  # sandwich, or hac, which also allows for autocorrelation [sandwich or hac]
  hac_lags: null  # the days of autocorrelation that hac allows for; by default the data decide [0 to 100,000 or null]
  fixed: {}  # parameters held at given values, by their names in the summary: {"gamma": 0}
  returns: total  # in the likelihood [total or price]

summary:  # Table 2
  returns: price  # [total or price]

simulation:  # The paper's simulation study (docs/simulation.md)
  parameters: published  # of DHNG[Opt], or else DHNG[VIX] [published or estimated]
  seed: 1  # [0 up]
  eta: {low: 0.7, high: 1.7}  # starting values; the middle one is exp(zeta)
  table:  # Table 1. The conventions' defaults give the paper's cells, and were found by search
    paths: 10000000  # for each starting value [10,000 up]
    exact_paths: 8192  # of eta, for the check by the exact pricer [1,024 up]
    steps_per_month: 21  # trading days for 30 days to maturity [1 to 30]
    quadrature: laguerre  # of the three approximations [sinh or laguerre]
    rate: 0.05  # a year; Black's formula counts 252 steps in one [0 to 0.2]
    rate_days: 365  # a step of the prices earns rate / rate_days, so 252 is consistent [250 to 366]
    # deltas are at the true price's implied volatility, or at the first day's variance [implied or first_variance]
    strikes: implied
  figures:  # Figures 2 to 4
    paths: 1000000  # [10,000 up]
    kernel_days: 21  # the horizon of Figure 2 [2 to 2,520]
    days: 126  # the longest horizon of the others [2 to 2,520]
    kernel_eta: held  # eta in Figure 2, after its first day [held or random]
  accuracy:  # The map of the second-order formula's error
    paths: 1024  # [1,024 up]
    sigma_multiples: [0.5, 1, 2, 3]
    days: [10, 21, 63, 126, 252, 504]
    distances: [-4, -3, -2, -1, 0, 1, 2, 3, 4]  # of strikes, in standard deviations
    drawn_models: 45  # on which the library's warning is tested [0 up]
  laguerre:  # The error of the paper's rule of quadrature
    days: [10, 21, 42, 63, 126]
    h_multiples: [0.3, 1, 4]  # of the stationary variance

predictors:  # Which of the publishers' series stand for the variables of Tables 6 and S.5
  sentiment: orthogonalised  # Baker and Wurgler's index [orthogonalised or raw]
  policy_index: news  # Baker, Bloom and Davis's index [news or three_component]
  unemployment_horizon: 1  # quarters ahead of the forecasts whose dispersion is taken [0 to 4]
  gdp_horizon: 1  # [0 to 4]
  # of forecasts of GDP's log level (the Philadelphia Fed's D3), or of its growth (D2) [level or growth]
  gdp_dispersion: level
  inflation_lag: 1  # months, since a month's inflation is published only in the next [0 to 12]
  survey_uncertainty_file: null  # in the data folder; null looks for survey_uncertainty.csv
  economic_uncertainty_file: null  # null looks for economic_uncertainty.csv

regressions:  # The regressions of Tables 6 and S.5
  lags: auto  # Newey-West; auto is floor(4 (T / 100)^(2/9)) [auto or 0 up]
  small_sample: false  # whether the covariance is scaled by T / (T - K)
  # the definition of the variance risk premium (docs/method.md) [forecast, realized, carr_wu or zhou]
  premium: forecast
  premium_scale: standardised  # its unit [standardised or published]
  fewest_months: 120  # that a regression, a regressor or eta from options must have [30 up]
  survey_fill_months: 2  # the longest gap at the end of the survey index that is predicted [0 up]
  survey_fill_lag: 0  # months by which the predicting variables precede it [0 up]

figures:  # The empirical figures
  density_ratios:  # Figure 1
    years: [2001, 2002, 2005, 2006]  # any that the chains lack give way to others
    returns_shown: [-3, 2]  # in standard deviations of the month's return
    strikes_used: [-4, 3]  # to fit the smile, in at-the-money standard deviations
    degree: 4  # of the polynomial through the smile [2 to 8]
    fewest_strikes: 8  # in that range, for a week to be drawn [1 up]
    bandwidth: auto  # of the physical density, in standard deviations; auto is Silverman's rule [auto or above 0]
  autocorrelation_lags: 100  # Figure 7 [1 up]
  realized:  # Figure S.1
    returns: price  # [total or price]
    fewest_days: 15  # in a month [1 up]

beyond:  # The analyses that the paper does not have
  lags: auto  # of the Diebold-Mariano tests; auto is Andrews's rule [auto or 0 up]
  fewest_days: 60  # for any comparison [10 up]
  horizons: {vix9d: 6, vix3m: 63, vix6m: 126}  # trading days
  arma_orders: [[2, 0], [1, 1]]  # of log eta, to try against an AR(1)
  arma_on_surface: false  # whether to try them on a surface's options too, which takes minutes
  skew_every: 5  # the model's skewness is set against Cboe's SKEW on one day in this many [1 up]
  # those that are changed, one at a time, to measure their effect
  conventions: [first_eta, omega, returns, horizon, first_variance, zero_rate, day_count, gaps, restart]

scorecard:  # The largest gap that matches, that is close, and that CI allows against the reference
  estimate: {match: 1, close: 2, drift: 0.1}  # published standard errors
  standard_error: {match: 0.25, close: 0.5, drift: 0.03}  # share of the published value
  likelihood: {match: 2, close: 10, drift: 0.5}  # points
  rmse: {match: 0.01, close: 0.05, drift: 0.002}  # share
  statistic: {match: 0.01, close: 0.05, drift: 0.002}  # share
  simulation: {match: 0.05, close: 0.25, drift: 0.002}  # percentage points of log implied volatility

report:  # The report
  pdflatex: pdflatex  # the program; without it there is no PDF
  star_levels: [0.1, 0.05, 0.01]
  significance: 0.05  # at which the prose calls a difference significant [above 0 and below 1]
  files_listed: 30  # the most input files shown; the manifest has all [1 up]

recovery:  # The optional study of bias and coverage: snakemake recovery
  seed: 1  # [0 up]
  parameters: config/parameters/dhng_opt.yaml  # the planted model, with sigma_e and rho
  vix_error: 0.043  # the standard deviation of a simulated VIX's log pricing error [above 0 and at most 1]
  targets: [vix]  # vix, options or both
  days: 8064  # in each sample [250 up]
  batches: 10  # one job for each batch and target [1 up]
  samples_per_batch: 10  # [1 up]
  level: 0.95  # of the confidence intervals [above 0 and below 1]

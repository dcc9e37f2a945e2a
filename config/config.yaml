# Every setting at its default. docs/generate.py writes this file; see config/README.md.
format_version: 1
data: data  # The folder of raw files. A run never writes into it.
results: results/run  # The folder into which this run writes.

sample:  # The days of the study
  start: '1990-01-02'  # The first day of the sample. [a date, YYYY-MM-DD]
  end: '2021-12-31'  # The last day. If the data end sooner, the sample ends with them. [a date, YYYY-MM-DD]
  split: '2007-12-31'  # The out-of-sample fits are estimated on the days up to this one. [a date, YYYY-MM-DD]

market:  # The market, and the files of its daily series (docs/markets.md)
  name: S&P 500  # The market's name; results are compared with the paper only for the S&P 500.
  calendar: XNYS  # The exchange, by its code in the package exchange_calendars, or 24/7.
  series: [index, total_return, rate, vix]  # The daily series that the market has; index and rate are required.
  vix_name: VIX  # What its volatility index is called.
  rate_name: three-month T-bill rate  # What its interest rate is called.
  # When options settle. With us, they settle at the open on third Fridays, and otherwise at the close. [us, close or
  # open]
  settlement: us
  # The file of each series, where its header and its name do not identify it.
  files: {index: null, total_return: null, rate: null, vix: null}
  columns: {}  # The columns to read in those files, such as {index: {date: Datum, value: Schluss}}.
  ignore: []  # Patterns of files in the data folder to pass over, such as "old/*".
  constant_rate: null  # The rate on every day, as an annual decimal, in place of a file. [-0.1 to 1 or null]
  # The unit of the rate's file. Both percent and decimal are rates a year. [auto, percent, decimal, daily-percent or
  # daily-decimal]
  rate_unit: auto
  # Whether a CRSP file's vwretd is the return of the S&P 500 or of the whole market. [auto, sp500 or market]
  crsp_universe: auto
  # The annual rate is divided by this to give the daily rate; null means 252, or 365 for 24/7. [200 to 366 or null]
  rate_days: null
  # The annual yield that is added to the price return if there is no total return index. [0 to 0.2]
  dividend_yield: 0.02
  # Tolerances for faulty files. They are no conventions of the paper.
  trust: []  # Days or series that are right although they look like errors, such as ["2020-03-16", vix].
  # The most sessions in a row that a series may lack and have filled in.
  longest_gap: {index: 2, total_return: 2, rate: 5, vix: 5}
  # The manifest lists the days on which the total and price returns differ by more than this. [above 0]
  return_tolerance: 0.005

reading:  # How to read option files (docs/options.md)
  # Whether dates like 04/01/1996 have the month or the day first; auto follows the file. [auto, month-first or
  # day-first]
  date_order: auto
  # The encoding of text that is not Unicode, such as cp932; auto means cp1252. [auto or the name of an encoding]
  encoding: auto
  columns: {}  # The columns of a file in another layout, such as {date: TradeDay, expiry: Maturity}.
  kinds: {}  # The labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}.
  quote_date: ''  # The day of a file of quotes that has no dates. [a date, YYYY-MM-DD or ""]
  date_in_name: ''  # How the name of a file without dates spells its day, in strftime codes such as %Y%m%d.
  # The day on which options expire if only their month is given, such as third Friday. [a day such as third Wednesday
  # or last Thursday]
  expiry_rule: ''
  skip_rows: {}  # Rows to pass over, by a column and its values, such as {OPTION_TYP: [XX]}; "" is a blank.
  strike_scale: auto  # The factor by which strikes were multiplied; auto recognises thousandths. [auto or above 0]
  secid: 108105  # The number of the underlying in OptionMetrics. [a whole number]
  underlyings: [SPX, SPXW, SPXQ, SPXPM, GSPC]  # The symbols of the underlying in other files.
  # Roots that are left out: binary options, range options, caps and small LEAPS.
  excluded_roots: [BSZ, SRO, CPS, LSW, LSX, LSY, LSZ]
  as_european: false  # Take American options as European; otherwise they are refused.
  datashop_time: eod  # Which of DataShop's quotes are taken: those of the close or of 15:45. [eod or 1545]

selection:  # The paper's filters, whose limits are inclusive, and the conventions that it leaves open
  min_dtm: 14  # The fewest calendar days to expiry. [1 up]
  max_dtm: 180  # The most calendar days to expiry. [1 up]
  # Count the days to expiry up to the settlement, or up to the listed Saturday where there is one. [settlement or
  # saturday]
  dtm_to: settlement
  min_volume: 1  # The fewest contracts traded on the day. [0 up]
  min_price: 1  # The lowest mid price, in the market's currency. [0 up]
  min_delta: 0.15  # The lowest delta of the call with the option's strike. [0 to 1]
  max_delta: 0.85  # The highest delta of the call with the option's strike. [0 to 1]
  max_per_day: 6  # The most options selected on one day. [1 up]
  moneyness: forward  # The level that decides whether an option is out of the money. [forward or spot]
  need_vendor_iv: true  # Leave out a quote without a vendor's implied volatility, on days when others have one.
  am_days_fewer: 1  # The trading days taken off a contract that settles at the open. [0 to 1]
  year_fraction: trading  # The days that measure time to expiry in implied volatility. [trading or calendar]
  # The sources of the forward, of which the first that exists is used.
  forward_sources: [vendor_forward, vendor_yield, parity, trailing_yield]
  parity_strikes: 5  # The number of strikes nearest the money from which put-call parity gives the forward. [1 up]
  parity_band: 0.15  # The strikes that give the forward must lie within this share of the index. [0 to 1]
  trailing_days: 252  # The trading days over which the trailing dividend yield is averaged. [1 up]
  splice: '1996-01-01'  # Optsum is preferred before this day. [a date, YYYY-MM-DD]
  # The order of preference where several vendors cover a day.
  layout_order: [opprcd, optsum, optsum-datashop, datashop, historicaloptiondata, optionsdx, cboe-table, cboe-json, yfinance, mapped]
  chain_dtm: 30  # The calendar days to expiry of the chains in Figure 1. [1 up]
  # Tolerances for faulty files. They are no conventions of the paper.
  max_stale_days: 7  # The greatest age, in days, of a zero curve or dividend yield that is used. [0 up]
  index_tolerance: 0.1  # The share by which a vendor's index level, the close and a forward may differ. [0 to 1]
  strike_ratio: 6  # Leave out strikes that are further than this factor from the index. [above 1]
  strike_step: 0  # Leave out strikes that are not a multiple of this; 0 keeps all. [0 up]
  # If several rows disagree on one contract, keep the most traded (busiest) or none (drop). [busiest or drop]
  conflicts: busiest

surface:  # A volatility surface in the data folder as the option panel (docs/data.md)
  # With auto, a daily surface is used if there are no quotes. With always, any surface is used, even if there are
  # quotes. [auto, always or never]
  use: auto
  expiries: listed  # Take options at every expiry that Cboe listed, or only at the third Fridays. [listed or monthly]
  deltas: paper  # Spread the options' deltas as in the paper's Table 2, or uniformly. [paper or uniform]

holdout:  # Options that no fit sees. The fits to the VIX price them
  files: []  # The files or folders of these quotes or volatility surfaces.

pseudo:  # What is simulated where the data folder lacks real data
  seed: 1  # The seed of the random numbers. [0 up]
  parameters: dhng_opt  # The true model: the name of a published set, or a parameter file with sigma_e and rho.
  vix_error: 0.043  # The standard deviation of the log pricing error in a simulated VIX. [above 0 and at most 1]
  options: true  # If false, nothing is simulated, and a run without options leaves out the fits to them.
  dividend_yield: 0.02  # The annual dividend yield of the simulated index. [0.001 to 0.1]

estimation:  # The conventions of the workflow's fits (docs/estimation.md)
  omega: free  # The constant in the variance is either free, and at least 0, or zero. [free or zero]
  # The trading days that the index covers. By default it is 21, or 30 on a market that never closes. [1 to 504 or null]
  vix_horizon: null
  # The variance on the first day is the sample's, or the model's stationary one. [sample or stationary]
  first_variance: sample
  # The score weights a day's pricing errors by their exact derivatives, or equally as in the paper. [exact or equal]
  score: exact
  ar_order: 1  # The number of autoregressive lags of log eta. [1 to 6]
  ma_order: 0  # The number of moving-average lags of log eta. [0 to 6]
  # Option prices are integrated by the accurate sinh rule, or the paper's 32-point Laguerre rule. [sinh or laguerre]
  quadrature: sinh
  max_iterations: 300  # The most steps that the optimiser may take. [1 to 1,000,000,000]
  # Eta on the first day that has prices is estimated, or is exp(zeta), or is a given number. [estimated, zeta or
  # exp(zeta) or above 0]
  first_eta: estimated
  # Standard errors assume no autocorrelation (sandwich), as in Table 3, or allow for it (hac). [hac or sandwich]
  standard_errors: sandwich
  hac_lags: null  # The days of autocorrelation that hac allows for. By default the data decide. [0 to 100,000 or null]
  fixed: {}  # Parameters to hold at given values, by their names in the summary, as in {"gamma": 0}.
  # The law of the pricing errors. [normal, student, or FILE.py:CLASS for a subclass of dhng.ErrorLaw in a file of your
  # own]
  errors: normal
  # The variance of a day without a session, as a share of a session's, in the calendar days that a volatility index
  # covers. The paper's convention is 1. [estimated or 0 up]
  closed_day_weight: 1
  # A day with more prices than this uses them all, but weighs as much as this many, so that the shape of the smile
  # cannot outweigh its level. With null, each price has its full weight. [2 up or null]
  effective_prices: 6
  returns: total  # The likelihood takes total returns, or price returns. [total or price]

summary:  # Table 2
  returns: price  # Whether the returns include dividends (total) or not (price). [total or price]

simulation:  # The paper's simulation study (docs/simulation.md)
  # Use the published DHNG[Opt] values, or this run's (DHNG[VIX] if it has no options). [published or estimated]
  parameters: published
  seed: 1  # The seed of the random numbers. [0 up]
  eta: {low: 0.7, high: 1.7}  # The low and the high starting value of eta. The middle one is exp(zeta).
  table:  # Table 1. The default conventions were found by searching for those that give the paper's cells
    paths: 10000000  # The number of simulated paths for each starting value of eta. [10,000 up]
    exact_paths: 8192  # The number of paths of eta in the check by the exact pricer. [1,024 up]
    steps_per_month: 21  # The trading days in 30 calendar days to maturity. [1 to 30]
    quadrature: laguerre  # The rule of integration in the three approximations. [sinh or laguerre]
    rate: 0.05  # The annual interest rate. [0 to 0.2]
    # Prices accrue rate / rate_days per trading day. Implied volatilities always use rate / 252. [250 to 366]
    rate_days: 365
    # Whether a strike's delta is computed at its implied volatility or at the first variance. [implied or
    # first_variance]
    strikes: implied
  figures:  # Figures 2 to 4
    paths: 1000000  # The number of simulated paths for each starting value of eta. [10,000 up]
    kernel_days: 21  # The horizon of the pricing kernel in Figure 2, in trading days. [2 to 2,520]
    days: 126  # The horizon of Figure 3, and the longest one of the moments, in trading days. [2 to 2,520]
    kernel_eta: held  # Whether eta stays at its starting value in Figure 2, or moves. [held or random]

predictors:  # Which of the publishers' series stand for the variables of Tables 6 and S.5 (docs/regressions.md)
  sentiment: orthogonalised  # The form of Baker and Wurgler's sentiment index. [orthogonalised or raw]
  policy_index: news  # The form of Baker, Bloom and Davis's index of policy uncertainty. [news or three_component]
  unemployment_horizon: 1  # How many quarters ahead the unemployment forecasts look. [0 to 4]
  gdp_horizon: 1  # How many quarters ahead the GDP forecasts look. [0 to 4]
  # Whether the forecasts are of GDP's log level (the Philadelphia Fed's D3) or its growth (D2). [level or growth]
  gdp_dispersion: level
  inflation_lag: 1  # The months by which inflation is lagged, since it is published only in the next month. [0 to 12]
  # The file in the data folder with Ozturk and Sheng's index; null is survey_uncertainty.csv.
  survey_uncertainty_file: null
  economic_uncertainty_file: null  # The file with Bali, Brown and Caglayan's index; null is economic_uncertainty.csv.

regressions:  # The regressions of Tables 6 and S.5 (docs/regressions.md)
  # The fit that eta comes from; a run without enough real options uses the fit to the VIX. [options or vix]
  eta: options
  extra: {}  # Your own monthly series, each with its file in the data folder: {Tail risk: tail_risk.csv}.
  # The lags of the Newey-West standard errors; auto is floor(4 (T / 100)^(2/9)) for T months. [auto or 0 up]
  lags: auto
  small_sample: false  # Whether the covariance is multiplied by T / (T - K), for T months and K coefficients.
  premium: forecast  # The definition of the variance risk premium. [forecast, realized, carr_wu or zhou]
  # Whether the premium is in standard deviations, or in its own units (published). [standardised or published]
  premium_scale: standardised
  fewest_months: 120  # The fewest months on which a regression is run. [30 up]
  # The most months at the end of the survey index that are predicted from the other variables. [0 up]
  survey_fill_months: 2
  survey_fill_lag: 0  # The months by which the variables that predict the survey index are lagged. [0 up]

figures:  # The empirical figures
  density_ratios:  # Figure 1, which shows the ratio of the risk-neutral density to the physical one
    years: [2001, 2002, 2005, 2006]  # The years that are shown. A year without options is replaced by another.
    fewest_strikes: 8  # A week is drawn only if its one-month chain has this many strikes. [1 up]

report:  # The tables, the figures and the report
  # If false, the published values, grades and banners are left out, so that exhibits can go into a paper.
  comparison: true
  pdflatex: pdflatex  # The program that compiles report.pdf; without it there is no PDF.

recovery:  # The optional study of the estimator's bias and coverage (docs/recovery.md)
  seed: 1  # The seed of the random numbers. [0 up]
  parameters: dhng_opt  # The true model: the name of a published set, or a parameter file with sigma_e and rho.
  vix_error: 0.043  # The standard deviation of the log pricing error in a simulated VIX. [above 0 and at most 1]
  targets: [vix]  # The prices that the model is fitted to: vix, options or both.
  days: 8064  # The trading days in each simulated sample. [250 up]
  batches: 10  # The number of batches. Each is one job for each target. [1 up]
  samples_per_batch: 10  # The number of samples in a batch. [1 up]
  level: 0.95  # The level of the confidence intervals. [above 0 and below 1]

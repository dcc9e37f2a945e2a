# The settings' JSON Schema, for editors and other programs. docs/generate.py writes this file.
$defs:
  DensityRatioSettings:
    additionalProperties: false
    description: Figure 1, which shows the ratio of the risk-neutral density to the physical one.
    properties:
      years:
        default: [2001, 2002, 2005, 2006]
        description: The years that are shown. A year without options is replaced by another.
        items: {type: integer}
        minItems: 1
        type: array
        maxItems: 6
      fewest_strikes: {default: 8, description: A week is drawn only if its one-month chain has this many strikes., minimum: 1,
        type: integer}
    title: DensityRatioSettings
    type: object
  EstimationSettings:
    additionalProperties: false
    description: The conventions of the workflow's fits (docs/estimation.md).
    properties:
      omega:
        default: free
        description: The constant in the variance is either free, and at least 0, or zero.
        enum: [free, zero]
        type: string
      vix_horizon:
        anyOf:
        - {maximum: 504, minimum: 1, type: integer}
        - {type: 'null'}
        default: null
        description: The trading days that the index covers. By default it is 21, or 30 on a market that never closes.
      first_variance:
        default: sample
        description: The variance on the first day is the sample's, or the model's stationary one.
        enum: [sample, stationary]
        type: string
      score:
        default: exact
        description: The score weights a day's pricing errors by their exact derivatives, or equally as in the paper.
        enum: [exact, equal]
        type: string
      ar_order: {default: 1, description: The number of autoregressive lags of log eta., maximum: 6, minimum: 1, type: integer}
      ma_order: {default: 0, description: The number of moving-average lags of log eta., maximum: 6, minimum: 0, type: integer}
      quadrature:
        default: sinh
        description: Option prices are integrated by the accurate sinh rule, or the paper's 32-point Laguerre rule.
        enum: [sinh, laguerre]
        type: string
      max_iterations: {default: 300, description: The most steps that the optimiser may take., maximum: 1000000000, minimum: 1,
        type: integer}
      first_eta:
        anyOf:
        - enum: [estimated, zeta, exp(zeta)]
          type: string
        - {exclusiveMinimum: 0, type: number}
        default: estimated
        description: Eta on the first day that has prices is estimated, or is exp(zeta), or is a given number.
      standard_errors:
        default: sandwich
        description: Standard errors assume no autocorrelation (sandwich), as in Table 3, or allow for it (hac).
        enum: [hac, sandwich]
        type: string
      hac_lags:
        anyOf:
        - {maximum: 100000, minimum: 0, type: integer}
        - {type: 'null'}
        default: null
        description: The days of autocorrelation that hac allows for. By default the data decide.
      fixed:
        additionalProperties: {type: number}
        description: 'Parameters to hold at given values, by their names in the summary, as in {"gamma": 0}.'
        type: object
      errors: {default: normal, description: The law of the pricing errors., type: string, wording: 'normal, student, or FILE.py:CLASS
          for a subclass of dhng.ErrorLaw in a file of your own'}
      closed_day_weight:
        anyOf:
        - {const: estimated, type: string}
        - {minimum: 0, type: number}
        default: 1.0
        description: The variance of a day without a session, as a share of a session's, in the calendar days that a volatility
          index covers. The paper's convention is 1.
      effective_prices:
        anyOf:
        - {minimum: 2, type: integer}
        - {type: 'null'}
        default: 6
        description: A day with more prices than this uses them all, but weighs as much as this many, so that the shape of
          the smile cannot outweigh its level. With null, each price has its full weight.
      returns:
        default: total
        description: The likelihood takes total returns, or price returns.
        enum: [total, price]
        type: string
    title: EstimationSettings
    type: object
  FigureSettings:
    additionalProperties: false
    description: The empirical figures.
    properties:
      density_ratios: {$ref: '#/$defs/DensityRatioSettings', description: ''}
    title: FigureSettings
    type: object
  HoldoutSettings:
    additionalProperties: false
    description: Options that no fit sees. The fits to the VIX price them.
    properties:
      files:
        default: []
        description: The files or folders of these quotes or volatility surfaces.
        items: {minLength: 1, type: string}
        type: array
    title: HoldoutSettings
    type: object
  MarketSettings:
    additionalProperties: false
    description: The market, and the files of its daily series (docs/markets.md).
    properties:
      name: {default: S&P 500, description: The market's name; results are compared with the paper only for the S&P 500.,
        maxLength: 60, minLength: 1, type: string}
      calendar: {default: XNYS, description: 'The exchange, by its code in the package exchange_calendars, or 24/7.', maxLength: 60,
        minLength: 1, type: string}
      series:
        default: [index, total_return, rate, vix]
        description: The daily series that the market has; index and rate are required.
        items:
          enum: [index, total_return, rate, vix]
          type: string
        type: array
      vix_name: {default: VIX, description: What its volatility index is called., maxLength: 60, minLength: 1, type: string}
      rate_name: {default: three-month T-bill rate, description: What its interest rate is called., maxLength: 60, minLength: 1,
        type: string}
      settlement:
        default: us
        description: When options settle. With us, they settle at the open on third Fridays, and otherwise at the close.
        enum: [us, close, open]
        type: string
      files:
        additionalProperties:
          anyOf:
          - {type: string}
          - {type: 'null'}
        description: The file of each series, where its header and its name do not identify it.
        propertyNames:
          enum: [index, total_return, rate, vix]
        type: object
      columns:
        additionalProperties:
          additionalProperties: {type: string}
          propertyNames:
            enum: [date, value]
          type: object
        description: 'The columns to read in those files, such as {index: {date: Datum, value: Schluss}}.'
        propertyNames:
          enum: [index, total_return, rate, vix]
        type: object
      ignore:
        default: []
        description: Patterns of files in the data folder to pass over, such as "old/*".
        items: {minLength: 1, type: string}
        type: array
      constant_rate:
        anyOf:
        - {maximum: 1, minimum: -0.1, type: number}
        - {type: 'null'}
        default: null
        description: The rate on every day, as an annual decimal, in place of a file.
      rate_unit:
        default: auto
        description: The unit of the rate's file. Both percent and decimal are rates a year.
        enum: [auto, percent, decimal, daily-percent, daily-decimal]
        type: string
      crsp_universe:
        default: auto
        description: Whether a CRSP file's vwretd is the return of the S&P 500 or of the whole market.
        enum: [auto, sp500, market]
        type: string
      rate_days:
        anyOf:
        - {maximum: 366, minimum: 200, type: number}
        - {type: 'null'}
        default: null
        description: The annual rate is divided by this to give the daily rate; null means 252, or 365 for 24/7.
      dividend_yield: {default: 0.02, description: The annual yield that is added to the price return if there is no total
          return index., maximum: 0.2, minimum: 0, type: number}
      trust:
        default: []
        description: Days or series that are right although they look like errors, such as ["2020-03-16", vix].
        items: {type: string}
        type: array
      longest_gap:
        additionalProperties: {minimum: 0, type: integer}
        description: The most sessions in a row that a series may lack and have filled in.
        propertyNames:
          enum: [index, total_return, rate, vix]
        type: object
      return_tolerance: {default: 0.005, description: The manifest lists the days on which the total and price returns differ
          by more than this., exclusiveMinimum: 0, type: number}
    title: MarketSettings
    type: object
  PredictorSettings:
    additionalProperties: false
    description: Which of the publishers' series stand for the variables of Tables 6 and S.5 (docs/regressions.md).
    properties:
      sentiment:
        default: orthogonalised
        description: The form of Baker and Wurgler's sentiment index.
        enum: [orthogonalised, raw]
        type: string
      policy_index:
        default: news
        description: The form of Baker, Bloom and Davis's index of policy uncertainty.
        enum: [news, three_component]
        type: string
      unemployment_horizon: {default: 1, description: How many quarters ahead the unemployment forecasts look., maximum: 4,
        minimum: 0, type: integer}
      gdp_horizon: {default: 1, description: How many quarters ahead the GDP forecasts look., maximum: 4, minimum: 0, type: integer}
      gdp_dispersion:
        default: level
        description: Whether the forecasts are of GDP's log level (the Philadelphia Fed's D3) or its growth (D2).
        enum: [level, growth]
        type: string
      inflation_lag: {default: 1, description: 'The months by which inflation is lagged, since it is published only in the
          next month.', maximum: 12, minimum: 0, type: integer}
      survey_uncertainty_file:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: The file in the data folder with Ozturk and Sheng's index; null is survey_uncertainty.csv.
      economic_uncertainty_file:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: The file with Bali, Brown and Caglayan's index; null is economic_uncertainty.csv.
    title: PredictorSettings
    type: object
  PseudoSettings:
    additionalProperties: false
    description: What is simulated where the data folder lacks real data.
    properties:
      seed: {default: 1, description: The seed of the random numbers., minimum: 0, type: integer}
      parameters: {default: dhng_opt, description: 'The true model: the name of a published set, or a parameter file with
          sigma_e and rho.', type: string}
      vix_error: {default: 0.043, description: The standard deviation of the log pricing error in a simulated VIX., exclusiveMinimum: 0,
        maximum: 1, type: number}
      options: {default: true, description: 'If false, nothing is simulated, and a run without options leaves out the fits
          to them.', type: boolean}
      dividend_yield: {default: 0.02, description: The annual dividend yield of the simulated index., maximum: 0.1, minimum: 0.001,
        type: number}
    title: PseudoSettings
    type: object
  ReadingSettings:
    additionalProperties: false
    description: How to read option files (docs/options.md).
    properties:
      date_order:
        default: auto
        description: Whether dates like 04/01/1996 have the month or the day first; auto follows the file.
        enum: [auto, month-first, day-first]
        type: string
      encoding: {default: auto, description: 'The encoding of text that is not Unicode, such as cp932; auto means cp1252.',
        type: string, wording: auto or the name of an encoding}
      columns:
        additionalProperties: {minLength: 1, type: string}
        description: 'The columns of a file in another layout, such as {date: TradeDay, expiry: Maturity}.'
        propertyNames:
          enum: [date, expiry, kind, strike, bid, ask, volume, open_interest, implied_vol, spot, forward, settlement, root,
            underlying, price, symbol, rate, discount, dividend, exercise, time]
        type: object
      kinds:
        additionalProperties:
          anyOf:
          - {minLength: 1, type: string}
          - {type: integer}
          - {type: boolean}
        description: 'The labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}.'
        propertyNames:
          enum: [call, put]
        type: object
      quote_date:
        anyOf:
        - {type: string, wording: 'a date, YYYY-MM-DD'}
        - {const: '', type: string}
        default: ''
        description: The day of a file of quotes that has no dates.
      date_in_name: {default: '', description: 'How the name of a file without dates spells its day, in strftime codes such
          as %Y%m%d.', type: string}
      expiry_rule: {default: '', description: 'The day on which options expire if only their month is given, such as third
          Friday.', type: string, wording: a day such as third Wednesday or last Thursday}
      skip_rows:
        additionalProperties:
          items: {type: string}
          type: array
        description: 'Rows to pass over, by a column and its values, such as {OPTION_TYP: [XX]}; "" is a blank.'
        type: object
      strike_scale:
        anyOf:
        - {const: auto, type: string}
        - {exclusiveMinimum: 0, type: number}
        default: auto
        description: The factor by which strikes were multiplied; auto recognises thousandths.
      secid: {default: 108105, description: The number of the underlying in OptionMetrics., type: integer}
      underlyings:
        default: [SPX, SPXW, SPXQ, SPXPM, GSPC]
        description: The symbols of the underlying in other files.
        items: {minLength: 1, type: string}
        minItems: 1
        type: array
      excluded_roots:
        default: [BSZ, SRO, CPS, LSW, LSX, LSY, LSZ]
        description: 'Roots that are left out: binary options, range options, caps and small LEAPS.'
        items: {minLength: 1, type: string}
        type: array
      as_european: {default: false, description: Take American options as European; otherwise they are refused., type: boolean}
      datashop_time:
        default: eod
        description: 'Which of DataShop''s quotes are taken: those of the close or of 15:45.'
        enum: [eod, '1545']
        type: string
    title: ReadingSettings
    type: object
  RecoverySettings:
    additionalProperties: false
    description: The optional study of the estimator's bias and coverage (docs/recovery.md).
    properties:
      seed: {default: 1, description: The seed of the random numbers., minimum: 0, type: integer}
      parameters: {default: dhng_opt, description: 'The true model: the name of a published set, or a parameter file with
          sigma_e and rho.', type: string}
      vix_error: {default: 0.043, description: The standard deviation of the log pricing error in a simulated VIX., exclusiveMinimum: 0,
        maximum: 1, type: number}
      targets:
        default: [vix]
        description: 'The prices that the model is fitted to: vix, options or both.'
        items:
          enum: [vix, options]
          type: string
        minItems: 1
        type: array
      days: {default: 8064, description: The trading days in each simulated sample., minimum: 250, type: integer}
      batches: {default: 10, description: The number of batches. Each is one job for each target., minimum: 1, type: integer}
      samples_per_batch: {default: 10, description: The number of samples in a batch., minimum: 1, type: integer}
      level: {default: 0.95, description: The level of the confidence intervals., exclusiveMaximum: 1, exclusiveMinimum: 0,
        type: number}
    title: RecoverySettings
    type: object
  RegressionSettings:
    additionalProperties: false
    description: The regressions of Tables 6 and S.5 (docs/regressions.md).
    properties:
      eta:
        default: options
        description: The fit that eta comes from; a run without enough real options uses the fit to the VIX.
        enum: [options, vix]
        type: string
      extra:
        additionalProperties: {minLength: 1, type: string}
        description: 'Your own monthly series, each with its file in the data folder: {Tail risk: tail_risk.csv}.'
        propertyNames: {minLength: 1}
        type: object
      lags:
        anyOf:
        - {const: auto, type: string}
        - {minimum: 0, type: integer}
        default: auto
        description: The lags of the Newey-West standard errors; auto is floor(4 (T / 100)^(2/9)) for T months.
      small_sample: {default: false, description: 'Whether the covariance is multiplied by T / (T - K), for T months and K
          coefficients.', type: boolean}
      premium:
        default: forecast
        description: The definition of the variance risk premium.
        enum: [forecast, realized, carr_wu, zhou]
        type: string
      premium_scale:
        default: standardised
        description: Whether the premium is in standard deviations, or in its own units (published).
        enum: [standardised, published]
        type: string
      fewest_months: {default: 120, description: The fewest months on which a regression is run., minimum: 30, type: integer}
      survey_fill_months: {default: 2, description: The most months at the end of the survey index that are predicted from
          the other variables., minimum: 0, type: integer}
      survey_fill_lag: {default: 0, description: The months by which the variables that predict the survey index are lagged.,
        minimum: 0, type: integer}
    title: RegressionSettings
    type: object
  ReportSettings:
    additionalProperties: false
    description: The tables, the figures and the report.
    properties:
      comparison: {default: true, description: 'If false, the published values, grades and banners are left out, so that exhibits
          can go into a paper.', type: boolean}
      pdflatex: {default: pdflatex, description: The program that compiles report.pdf; without it there is no PDF., minLength: 1,
        type: string}
    title: ReportSettings
    type: object
  ReturnLawSettings:
    additionalProperties: false
    description: Figures 2 to 4.
    properties:
      paths: {default: 1000000, description: The number of simulated paths for each starting value of eta., minimum: 10000,
        type: integer}
      kernel_days: {default: 21, description: 'The horizon of the pricing kernel in Figure 2, in trading days.', maximum: 2520,
        minimum: 2, type: integer}
      days: {default: 126, description: 'The horizon of Figure 3, and the longest one of the moments, in trading days.', maximum: 2520,
        minimum: 2, type: integer}
      kernel_eta:
        default: held
        description: Whether eta stays at its starting value in Figure 2, or moves.
        enum: [held, random]
        type: string
    title: ReturnLawSettings
    type: object
  SampleSettings:
    additionalProperties: false
    description: The days of the study.
    properties:
      start: {default: '1990-01-02', description: The first day of the sample., type: string, wording: 'a date, YYYY-MM-DD'}
      end: {default: '2021-12-31', description: 'The last day. If the data end sooner, the sample ends with them.', type: string,
        wording: 'a date, YYYY-MM-DD'}
      split: {default: '2007-12-31', description: The out-of-sample fits are estimated on the days up to this one., type: string,
        wording: 'a date, YYYY-MM-DD'}
    title: SampleSettings
    type: object
  SelectionSettings:
    additionalProperties: false
    description: The paper's filters, whose limits are inclusive, and the conventions that it leaves open.
    properties:
      min_dtm: {default: 14, description: The fewest calendar days to expiry., minimum: 1, type: integer}
      max_dtm: {default: 180, description: The most calendar days to expiry., minimum: 1, type: integer}
      dtm_to:
        default: settlement
        description: Count the days to expiry up to the settlement, or up to the listed Saturday where there is one.
        enum: [settlement, saturday]
        type: string
      min_volume: {default: 1, description: The fewest contracts traded on the day., minimum: 0, type: number}
      min_price: {default: 1.0, description: 'The lowest mid price, in the market''s currency.', minimum: 0, type: number}
      min_delta: {default: 0.15, description: The lowest delta of the call with the option's strike., maximum: 1, minimum: 0,
        type: number}
      max_delta: {default: 0.85, description: The highest delta of the call with the option's strike., maximum: 1, minimum: 0,
        type: number}
      max_per_day: {default: 6, description: The most options selected on one day., minimum: 1, type: integer}
      moneyness:
        default: forward
        description: The level that decides whether an option is out of the money.
        enum: [forward, spot]
        type: string
      need_vendor_iv: {default: true, description: 'Leave out a quote without a vendor''s implied volatility, on days when
          others have one.', type: boolean}
      am_days_fewer: {default: 1, description: The trading days taken off a contract that settles at the open., maximum: 1,
        minimum: 0, type: integer}
      year_fraction:
        default: trading
        description: The days that measure time to expiry in implied volatility.
        enum: [trading, calendar]
        type: string
      forward_sources:
        default: [vendor_forward, vendor_yield, parity, trailing_yield]
        description: The sources of the forward, of which the first that exists is used.
        items:
          enum: [vendor_forward, vendor_yield, parity, trailing_yield]
          type: string
        minItems: 1
        type: array
      parity_strikes: {default: 5, description: The number of strikes nearest the money from which put-call parity gives the
          forward., minimum: 1, type: integer}
      parity_band: {default: 0.15, description: The strikes that give the forward must lie within this share of the index.,
        maximum: 1, minimum: 0, type: number}
      trailing_days: {default: 252, description: The trading days over which the trailing dividend yield is averaged., minimum: 1,
        type: integer}
      splice: {default: '1996-01-01', description: Optsum is preferred before this day., type: string, wording: 'a date, YYYY-MM-DD'}
      layout_order:
        default: [opprcd, optsum, optsum-datashop, datashop, historicaloptiondata, optionsdx, cboe-table, cboe-json, yfinance,
          mapped]
        description: The order of preference where several vendors cover a day.
        items:
          enum: [opprcd, optsum, optsum-datashop, datashop, historicaloptiondata, optionsdx, cboe-table, cboe-json, yfinance,
            mapped]
          type: string
        type: array
      chain_dtm: {default: 30, description: The calendar days to expiry of the chains in Figure 1., minimum: 1, type: integer}
      max_stale_days: {default: 7, description: 'The greatest age, in days, of a zero curve or dividend yield that is used.',
        minimum: 0, type: integer}
      index_tolerance: {default: 0.1, description: 'The share by which a vendor''s index level, the close and a forward may
          differ.', maximum: 1, minimum: 0, type: number}
      strike_ratio: {default: 6.0, description: Leave out strikes that are further than this factor from the index., exclusiveMinimum: 1,
        type: number}
      strike_step: {default: 0.0, description: Leave out strikes that are not a multiple of this; 0 keeps all., minimum: 0,
        type: number}
      conflicts:
        default: busiest
        description: If several rows disagree on one contract, keep the most traded (busiest) or none (drop).
        enum: [busiest, drop]
        type: string
    title: SelectionSettings
    type: object
  SimulationSettings:
    additionalProperties: false
    description: The paper's simulation study (docs/simulation.md).
    properties:
      parameters:
        default: published
        description: Use the published DHNG[Opt] values, or this run's (DHNG[VIX] if it has no options).
        enum: [published, estimated]
        type: string
      seed: {default: 1, description: The seed of the random numbers., minimum: 0, type: integer}
      eta:
        additionalProperties: {maximum: 10, minimum: 0.1, type: number}
        description: The low and the high starting value of eta. The middle one is exp(zeta).
        propertyNames:
          enum: [low, high]
        type: object
      table: {$ref: '#/$defs/TableSettings', description: ''}
      figures: {$ref: '#/$defs/ReturnLawSettings', description: ''}
    title: SimulationSettings
    type: object
  SummarySettings:
    additionalProperties: false
    description: Table 2.
    properties:
      returns:
        default: price
        description: Whether the returns include dividends (total) or not (price).
        enum: [total, price]
        type: string
    title: SummarySettings
    type: object
  SurfaceSettings:
    additionalProperties: false
    description: A volatility surface in the data folder as the option panel (docs/data.md).
    properties:
      use:
        default: auto
        description: With auto, a daily surface is used if there are no quotes. With always, any surface is used, even if
          there are quotes.
        enum: [auto, always, never]
        type: string
      expiries:
        default: listed
        description: Take options at every expiry that Cboe listed, or only at the third Fridays.
        enum: [listed, monthly]
        type: string
      deltas:
        default: paper
        description: Spread the options' deltas as in the paper's Table 2, or uniformly.
        enum: [paper, uniform]
        type: string
    title: SurfaceSettings
    type: object
  TableSettings:
    additionalProperties: false
    description: Table 1. The default conventions were found by searching for those that give the paper's cells.
    properties:
      paths: {default: 10000000, description: The number of simulated paths for each starting value of eta., minimum: 10000,
        type: integer}
      exact_paths: {default: 8192, description: The number of paths of eta in the check by the exact pricer., minimum: 1024,
        type: integer}
      steps_per_month: {default: 21, description: The trading days in 30 calendar days to maturity., maximum: 30, minimum: 1,
        type: integer}
      quadrature:
        default: laguerre
        description: The rule of integration in the three approximations.
        enum: [sinh, laguerre]
        type: string
      rate: {default: 0.05, description: The annual interest rate., maximum: 0.2, minimum: 0, type: number}
      rate_days: {default: 365, description: Prices accrue rate / rate_days per trading day. Implied volatilities always use
          rate / 252., maximum: 366, minimum: 250, type: integer}
      strikes:
        default: implied
        description: Whether a strike's delta is computed at its implied volatility or at the first variance.
        enum: [implied, first_variance]
        type: string
    title: TableSettings
    type: object
additionalProperties: false
description: Every setting.
properties:
  format_version: {const: 1, default: 1, description: '', type: integer}
  data: {default: data, description: The folder of raw files. A run never writes into it., type: string}
  results: {default: results/run, description: The folder into which this run writes., type: string}
  sample: {$ref: '#/$defs/SampleSettings', description: ''}
  market: {$ref: '#/$defs/MarketSettings', description: ''}
  reading: {$ref: '#/$defs/ReadingSettings', description: ''}
  selection: {$ref: '#/$defs/SelectionSettings', description: ''}
  surface: {$ref: '#/$defs/SurfaceSettings', description: ''}
  holdout: {$ref: '#/$defs/HoldoutSettings', description: ''}
  pseudo: {$ref: '#/$defs/PseudoSettings', description: ''}
  estimation: {$ref: '#/$defs/EstimationSettings', description: ''}
  summary: {$ref: '#/$defs/SummarySettings', description: ''}
  simulation: {$ref: '#/$defs/SimulationSettings', description: ''}
  predictors: {$ref: '#/$defs/PredictorSettings', description: ''}
  regressions: {$ref: '#/$defs/RegressionSettings', description: ''}
  figures: {$ref: '#/$defs/FigureSettings', description: ''}
  report: {$ref: '#/$defs/ReportSettings', description: ''}
  recovery: {$ref: '#/$defs/RecoverySettings', description: ''}
title: Config
type: object

# The choices that the paper leaves open: the report's table of conventions.
# `setting` is the key in config.yaml, and `values` are its choices in words. `others` are alternatives that
# are measured or considered but are no value of it. `after_seeing` is true where published values guided the
# default. `effect` is a function of dhng.study.beyond.choices, with its arguments. `needs` limits a row to
# runs with a volatility index (vix), with options from a surface, or on the paper's own market (paper).
format_version: 1
topics:
  Estimation:
    first_eta:
      name: Eta on the first day
      setting: estimation.first_eta
      values: {estimated: estimated, zeta: exp(zeta), 1: "1"}
      reason: Estimating it gives the highest likelihood, and keeps the first day from pulling on zeta.
      after_seeing: true
      effect: [refits, first_eta, zeta]
    omega:
      name: The intercept omega
      setting: estimation.omega
      values: {free: estimated, zero: fixed at 0}
      reason: The tables omit it, but DHNG's published likelihood of returns needs it.
      after_seeing: true
      effect: [refits, omega, phi]
    returns:
      name: Returns in the likelihood
      setting: estimation.returns
      values: {total: with dividends, price: without dividends}
      reason: The paper says so, and only they give its lambda.
      after_seeing: true
      effect: [refits, returns, lambda]
    interest:
      name: Daily interest
      setting: market.rate_days
      values: {252: annual rate over 252}
      others: [none, actual days over 360]
      reason: Every step of the model is one trading day.
      after_seeing: true
      effect: [refits, [zero_rate, day_count], lambda]
    horizon:
      name: Horizon of the VIX
      setting: estimation.vix_horizon
      values: {21: 21 trading days, 22: 22 trading days}
      reason: Either is a month, and 21 comes nearer to CHNG's published figures.
      after_seeing: true
      effect: [refits, horizon]
      needs: [vix]
    first_variance:
      name: Variance on the first day
      setting: estimation.first_variance
      values: {sample: the sample's, stationary: the stationary one}
      reason: It does not depend on the parameters.
      after_seeing: false
      effect: [refits, first_variance]
    gaps:
      name: Days without the VIX
      setting: market.longest_gap.vix
      values: {5: carried over up to 5 days}
      others: [left out]
      reason: That gives the published count of days.
      after_seeing: true
      effect: [refits, gaps]
      needs: [vix]
    out_of_sample:
      name: Out of sample
      setting: sample.split
      pattern: fitted to {}, then filtered on
      others: [filter restarted]
      reason: A forecaster would know the last state.
      after_seeing: true
      effect: [restart]
    summary_returns:
      name: Returns in Table 2
      setting: summary.returns
      values: {price: without dividends, total: with dividends}
      reason: Only they have the published mean.
      after_seeing: true
      effect: [mean_returns]
      needs: [paper]
    standard_errors:
      name: Standard errors
      setting: estimation.standard_errors
      values: {sandwich: sandwich, hac: allowing for autocorrelation}
      reason: The paper calls its errors robust, which usually means the sandwich.
      after_seeing: false
  Options:
    longest_maturity:
      name: Longest maturity
      setting: selection.max_dtm
      values: {180: 180 days, 183: 183 days}
      reason: The paper says six months in one place and 180 days in another.
      after_seeing: false
      effect: [longest_maturities]
    saturday:
      name: Days to a listed Saturday
      setting: selection.dtm_to
      values: {settlement: counted to the Friday, saturday: counted to the Saturday}
      reason: The contract settles on the Friday.
      after_seeing: false
      effect: [saturdays]
      needs: [paper]
    surface_expiries:
      name: Expiries taken from the surface
      setting: surface.expiries
      values: {listed: those that Cboe listed, monthly: monthly ones only}
      reason: The paper thins the listed expiries, weekly ones included.
      after_seeing: false
      needs: [surface]
    surface_deltas:
      name: Deltas taken from the surface
      setting: surface.deltas
      values: {paper: spread as in the paper's Table 2, uniform: spread uniformly}
      reason: A surface has no volumes, so the paper's own counts stand in for the most traded options.
      after_seeing: true
      needs: [surface]
    year_fraction:
      name: Time in implied volatility
      setting: selection.year_fraction
      values: {trading: trading days over 252, calendar: calendar days over 365}
      reason: Model and market share it, so errors in logs do not depend on it.
      after_seeing: false
    moneyness:
      name: Out of the money
      setting: selection.moneyness
      values: {forward: against the forward, spot: against the spot}
      reason: The model has no dividends, so options are priced on the forward.
      after_seeing: false
    score:
      name: Weights in the score
      setting: estimation.score
      values: {exact: exact derivatives, equal: equal}
      reason: Equal weights are the paper's shortcut, not its method.
      after_seeing: false
      effect: [refilter, score]
    quadrature:
      name: Integration rule
      setting: estimation.quadrature
      values: {sinh: accurate, laguerre: the paper's 32 points}
      reason: The paper's rule stops too early for short options.
      after_seeing: false
      effect: [refilter, quadrature]
  Simulation:
    simulated_parameters:
      name: Parameters
      setting: simulation.parameters
      values: {published: published with an inferred omega, estimated: this run's}
      reason: That omega gives the published likelihood of returns.
      after_seeing: true
      needs: [paper]
    steps:
      name: Thirty days in Table 1
      setting: simulation.table.steps_per_month
      values: {21: 21 steps, 22: 22 steps}
      reason: It is the VIX's month, and it gives the published cells.
      after_seeing: true
      effect: [table_1_gap, steps_per_month]
      needs: [paper]
    table_rate:
      name: Interest in Table 1
      setting: simulation.table.rate_days
      values: {365: over 365 days in prices and 252 in their inversion, 252: over 252 days in both}
      reason: The search covered 546 combinations of rates and day counts, 16 rules for the strike, and about 57 small fits.
      after_seeing: true
      effect: [table_1_gap, rate_days]
      needs: [paper]
    table_strikes:
      name: Deltas in Table 1
      setting: simulation.table.strikes
      values: {implied: at the true implied volatility, first_variance: at the first day's variance}
      reason: It gives the published cells. It was found among 16 rules.
      after_seeing: true
      effect: [table_1_gap, strikes]
      needs: [paper]
    table_quadrature:
      name: Integration rule in Table 1
      setting: simulation.table.quadrature
      values: {laguerre: the paper's 32 points, sinh: accurate}
      reason: The paper uses it, and its error is part of the published cells at 30 days.
      after_seeing: true
      effect: [table_1_gap, quadrature]
      needs: [paper]
  Regressions:
    premium:
      name: Variance risk premium
      setting: regressions.premium
      values:
        forecast: VIX less an AR(1) forecast
        realized: VIX less realized volatility
        carr_wu: Carr and Wu's
        zhou: Zhou's
      reason: >-
        It follows the paper's words and its only model-free forecast. Besides these four, about twenty other
        forms were tried with eta from the VIX, and gave an R2 from 0.68 to 0.95.
      after_seeing: true
      effect: [definitions, variance_risk_premium]
      needs: &regressions [paper, vix]
    premium_scale:
      name: Scale of the premium
      setting: regressions.premium_scale
      values: {standardised: standard deviations, published: its own units}
      reason: It gives a coefficient of the published size.
      after_seeing: true
      needs: *regressions
    gdp_dispersion:
      name: GDP dispersion
      setting: predictors.gdp_dispersion
      values: {level: of the log level (D3), growth: of growth (D2)}
      reason: It gives a coefficient of the published size.
      after_seeing: true
      effect: [definitions, dispersion_gdp]
      needs: *regressions
    gdp_horizon:
      name: Horizon of GDP forecasts
      setting: predictors.gdp_horizon
      values: {1: next quarter, 2: two quarters ahead}
      reason: Two quarters come nearer to the published correlation, but the text gives no ground for them.
      after_seeing: true
      needs: *regressions
    inflation:
      name: Inflation
      setting: predictors.inflation_lag
      values: {1: the previous month's, 0: the same month's}
      reason: Welch and Goyal, whom the paper follows, lag it.
      after_seeing: true
      effect: [definitions, inflation]
      needs: *regressions
    sentiment:
      name: Sentiment
      setting: predictors.sentiment
      values: {orthogonalised: orthogonalised, raw: raw}
      reason: It gives the published coefficient.
      after_seeing: true
      needs: *regressions
    policy_index:
      name: Policy uncertainty
      setting: predictors.policy_index
      values: {news: log of the news index, three_component: log of the three-component index}
      reason: Logs here and for market volatility, and percent for rates, give coefficients of the published size.
      after_seeing: true
      needs: *regressions
    newey_west:
      name: Newey-West lags
      setting: regressions.lags
      values: {auto: the usual rule of thumb}
      others: [any number]
      reason: The paper gives no count.
      after_seeing: false
      needs: *regressions

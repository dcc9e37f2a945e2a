# The choices that the paper leaves open. The report prints this list as it stands.
# `setting` is the key in config.yaml. `after_seeing` is true where we chose the default after seeing the
# published values that it affects.
format_version: 2
conventions:
  - topic: Estimation
    name: η on the first day
    setting: estimation.first_eta
    default: We estimate it.
    alternatives: It could be set to exp(ζ) or to 1.
    reason: Estimating it gives the highest likelihood, and keeps the first day from pulling on ζ.
    after_seeing: true
  - topic: Estimation
    name: The intercept ω
    setting: estimation.omega
    default: We estimate it, with a lower bound of 0.
    alternatives: It could be fixed at 0.
    reason: The paper's tables omit ω, but DHNG's published likelihood of the returns needs a positive one.
    after_seeing: true
  - topic: Estimation
    name: Returns in the likelihood
    setting: estimation.returns
    default: They include dividends.
    alternatives: They could leave dividends out.
    reason: The paper says that dividends are included, and only then do we get its λ.
    after_seeing: true
  - topic: Estimation
    name: Daily interest
    setting: market.rate_days
    default: It is the annual rate divided by 252.
    alternatives: It could be zero, or accrue over actual days in a year of 360.
    reason: Each step of the model is one trading day.
    after_seeing: true
  - topic: Estimation
    name: Horizon of the VIX
    setting: estimation.vix_horizon
    default: It is 21 trading days.
    alternatives: It could be 22 trading days.
    reason: Either is about a month, and 21 days come nearer to CHNG's published estimates.
    after_seeing: true
  - topic: Estimation
    name: Variance on the first day
    setting: estimation.first_variance
    default: It is the variance of the sample's returns.
    alternatives: It could be the model's stationary variance.
    reason: The sample's variance does not depend on the parameters.
    after_seeing: false
  - topic: Estimation
    name: Days without a VIX
    setting: market.longest_gap.vix
    default: The last value is carried over a gap of up to five days.
    alternatives: Those days could be left out.
    reason: Carrying the VIX gives the published number of days.
    after_seeing: true
  - topic: Estimation
    name: Out of sample
    setting: sample.split
    default: The model is fitted to the end of 2007, and its filter runs on from there.
    alternatives: The filter could start afresh in 2008.
    reason: A forecaster in 2008 would have known the state at the end of 2007.
    after_seeing: true
  - topic: Estimation
    name: Returns in Table 2
    setting: summary.returns
    default: They leave dividends out.
    alternatives: They could include dividends.
    reason: Only the returns without dividends have the published mean.
    after_seeing: true
  - topic: Estimation
    name: Standard errors in Table 3
    setting: estimation.standard_errors
    default: They are sandwich estimates.
    alternatives: They could also allow for autocorrelation.
    reason: The paper calls its standard errors robust, which usually means the sandwich.
    after_seeing: false

  - topic: Options
    name: Longest maturity
    setting: selection.max_dtm
    default: It is 180 calendar days.
    alternatives: It could be 183 days.
    reason: The paper says six months in one place, and 180 days in another.
    after_seeing: false
  - topic: Options
    name: Expiries that were listed on a Saturday
    setting: selection.dtm_to
    default: Days are counted to the Friday.
    alternatives: They could be counted to the Saturday.
    reason: The contract settles on the Friday.
    after_seeing: false
  - topic: Options
    name: Expiries taken from a surface
    setting: surface.expiries
    default: We start from all the expiries that Cboe listed.
    alternatives: We could start from the monthly expiries alone.
    reason: The paper selects from all listed expiries, including the weekly ones.
    after_seeing: false
  - topic: Options
    name: Deltas taken from a surface
    setting: surface.deltas
    default: They are distributed as in the paper's Table 2.
    alternatives: They could be distributed uniformly.
    reason: A surface has no volumes, so the paper's counts by delta stand in for the most traded options.
    after_seeing: true
  - topic: Options
    name: Time to expiry in implied volatilities
    setting: selection.year_fraction
    default: It is the number of trading days divided by 252.
    alternatives: It could be the number of calendar days divided by 365.
    reason: The model and the market use the same count, so errors in log volatility do not depend on it.
    after_seeing: false
  - topic: Options
    name: Which options are out of the money
    setting: selection.moneyness
    default: The strike is compared with the forward.
    alternatives: It could be compared with the spot.
    reason: The model has no dividends, so we price options on the forward.
    after_seeing: false
  - topic: Options
    name: Weights in the score
    setting: estimation.score
    default: Each option is weighted by the exact derivative of its volatility.
    alternatives: The options of a day could be weighted equally.
    reason: The paper offers equal weights only as a shortcut.
    after_seeing: false
  - topic: Options
    name: Integration rule in the fits
    setting: estimation.quadrature
    default: We use a rule that adapts to each maturity.
    alternatives: The paper uses a Gauss-Laguerre rule with 32 points.
    reason: The paper's rule cuts the integral off too early for short options.
    after_seeing: false

  - topic: Simulation
    name: Parameters of the simulations
    setting: simulation.parameters
    default: They are the published estimates, with an ω that we infer.
    alternatives: They could be our own estimates.
    reason: That ω gives the published likelihood of the returns.
    after_seeing: true
  - topic: Simulation
    name: Steps in Table 1
    setting: simulation.table.steps_per_month
    default: Thirty days are 21 steps.
    alternatives: They could be 22 steps.
    reason: That is the horizon of the VIX, and it gives the published cells.
    after_seeing: true
  - topic: Simulation
    name: Interest in Table 1
    setting: simulation.table.rate_days
    default: The simulation accrues 5%/365 per step, but implied volatilities are computed with 5%/252 per step.
    alternatives: Both could use 5%/252 per step.
    reason: >-
      It gives the published cells. We found Table 1's conventions by a search over 546 combinations of rates
      and day counts and 16 rules for the strike. We also fitted some inputs to the table, about 57 times.
    after_seeing: true
  - topic: Simulation
    name: Strikes in Table 1
    setting: simulation.table.strikes
    default: Each strike has its delta at the implied volatility of the true price.
    alternatives: The delta could be taken at the first day's variance.
    reason: It gives the published cells.
    after_seeing: true
  - topic: Simulation
    name: Integration rule in Table 1
    setting: simulation.table.quadrature
    default: We use the paper's rule with 32 points.
    alternatives: We could use the accurate rule of the fits.
    reason: The error of the paper's rule is part of the published cells at 30 days.
    after_seeing: true

  - topic: Regressions
    name: Variance risk premium
    setting: regressions.premium
    default: It is the VIX less the root of an AR(1) forecast of realized variance.
    alternatives: It could be the VIX less realized volatility, Carr and Wu's measure, or Zhou's series.
    reason: >-
      It follows the paper's words, and uses the paper's only model-free forecast. We also tried about twenty
      other forms with η from the VIX, which gave an R² between 0.68 and 0.95.
    after_seeing: true
  - topic: Regressions
    name: Scale of the premium
    setting: regressions.premium_scale
    default: It is measured in standard deviations.
    alternatives: It could keep its own units.
    reason: That gives a coefficient of the published size.
    after_seeing: true
  - topic: Regressions
    name: GDP dispersion
    setting: predictors.gdp_dispersion
    default: It is the dispersion of forecasts of GDP's log level.
    alternatives: It could be the dispersion of forecasts of growth.
    reason: That gives a coefficient of the published size.
    after_seeing: true
  - topic: Regressions
    name: Horizon of the GDP forecasts
    setting: predictors.gdp_horizon
    default: The forecasts are for the next quarter.
    alternatives: They could look two quarters ahead.
    reason: Two quarters come nearer to a published correlation, but the paper gives no ground for them.
    after_seeing: true
  - topic: Regressions
    name: Inflation
    setting: predictors.inflation_lag
    default: It is the previous month's.
    alternatives: It could be the same month's.
    reason: The paper follows Welch and Goyal, who lag it.
    after_seeing: true
  - topic: Regressions
    name: Sentiment
    setting: predictors.sentiment
    default: We use Baker and Wurgler's orthogonalised index.
    alternatives: We could use their raw index.
    reason: It gives the published coefficient.
    after_seeing: true
  - topic: Regressions
    name: Policy uncertainty
    setting: predictors.policy_index
    default: It is the log of the index that is based on news.
    alternatives: It could be the log of the index with three components.
    reason: >-
      We take logs of this index and of market volatility, and give interest rates in percent, because the
      coefficients then have the published sizes.
    after_seeing: true
  - topic: Regressions
    name: Newey-West lags
    setting: regressions.lags
    default: We use the usual rule of thumb, which gives five lags.
    alternatives: Any other number could be used.
    reason: The paper does not give the number of lags.
    after_seeing: false

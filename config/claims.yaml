# What the paper states outside its tables, in our words. docs/scorecard.md explains the keys and the rules.
# `published` sets the rule. `compute` is a function of dhng.study.claims, with its arguments.
# A statement with several parts counts once: the later ones are `part_of` the first. One whose `role` is identity
# (it follows from definitions) or restatement (of a table's number, or of another claim) is not counted.
format_version: 1

needs:
  market: real returns, interest rates and VIX for 1990-2021
  options: real options for 1990-2021
  predictors: the monthly economic series
  survey_index: Ozturk and Sheng's index
  economic_index: Bali, Brown and Caglayan's index
  definitions: the authors' definitions of the variables that we had to guess
  ad_hoc: the ad hoc model of Christoffersen, Heston and Jacobs (2013)
  defaults: the paper's own design and fits that converge

groups:
  - key: model
    title: The model
    claims:
      leverage_covariance:
        role: identity
        place: Section 1
        statement: A day's return and the next day's variance have covariance -2 gamma alpha h.
        measure: gap to numerical integration, in percent
        published: exact
        compute: [model.leverage]
      kernel_curvature_by_year:
        main: true
        place: Section 1.1, Figure 1
        statement: The kernel that option prices imply is a U in 2001 and 2002, and an inverted U in 2005 and 2006.
        measure: share of those years with that curvature
        published: all
        compute: [model.curvatures, market, {2001: 1, 2002: 1, 2005: -1, 2006: -1}]
        needs: &options [market, options]
      constant_kernel_by_year:
        role: identity
        place: Section 1.1, Figure 1
        statement: CHNG's kernel is a U in each of 2001, 2002, 2005 and 2006.
        measure: share of those years with that curvature
        published: all
        compute: [model.curvatures, chng, {2001: 1, 2002: 1, 2005: 1, 2006: 1}]
        needs: *options
      kernel_gives_eta:
        place: Theorem 1
        statement: Under the kernel the index earns the interest rate, and its variance is eta times the physical one.
        measure: largest gap to numerical integration, in percent
        published: exact
        compute: [model.risk_neutral_day, [0.7, 1.7]]
      kernel_is_quadratic:
        place: Lemma 1
        statement: The log kernel is the printed quadratic in the day's return.
        measure: largest gap to the kernel's definition at 3% interest, in percent
        published: exact
        compute: [model.quadratic_kernel, 1.7]
      kernel_shapes:
        place: Section 1.2, Figure 2
        statement: Over a month, the kernel is an inverted U at the low eta and a U at the high one.
        measure: share of the two curvatures with that sign
        published: all
        compute: [model.kernel_shapes]
      eta_low_quantile_implied:
        place: Section 1.2
        statement: The 10% quantile of eta is 0.70, if that refers to its stationary law.
        measure: quantile at the published parameters
        published: "0.70"
        compute: [model.stationary_quantile, 0.1]
      eta_high_quantile_implied:
        part_of: eta_low_quantile_implied
        place: Section 1.2
        statement: The 90% quantile of eta is 1.70, if that refers to its stationary law.
        measure: quantile at the published parameters
        published: "1.70"
        compute: [model.stationary_quantile, 0.9]
      eta_low_quantile:
        part_of: eta_low_quantile_implied
        place: Section 1.2
        statement: The 10% quantile of eta is 0.70, if that refers to its path from options.
        measure: quantile of the daily values
        published: "0.70"
        compute: [ratio.quantile, 0.1]
        needs: *options
      eta_high_quantile:
        part_of: eta_low_quantile_implied
        place: Section 1.2
        statement: The 90% quantile of eta is 1.70, if that refers to its path from options.
        measure: quantile of the daily values
        published: "1.70"
        compute: [ratio.quantile, 0.9]
        needs: *options
      higher_moments_grow_with_eta:
        place: Section 1.2, Figure 2
        statement: Risk-neutral returns are more skewed and have fatter tails at the high eta than at the low one.
        measure: share of the two moments whose extreme is larger
        published: all
        compute: [model.higher_moments]
      news_impact_formula:
        place: Section 1.2
        statement: The risk-neutral news impact curve has the printed form.
        measure: largest gap to the curve of Theorem 1, in percent
        published: exact
        compute: [model.printed_news_impact, 1.7]
      bad_news_matters_more:
        role: identity
        place: Section 1.2, Figure 2
        statement: A fall in the index raises the risk-neutral variance more at the high eta than at the low one.
        measure: ratio of the responses to a shock of -2
        published: above 1
        compute: [model.response_to_bad_news]

  - key: approximation
    title: The pricing formula
    claims:
      middle_eta:
        role: identity
        place: Section 2.3
        statement: The middle starting value of eta, exp(zeta), is 1.11.
        measure: value at the published parameters
        published: "1.11"
        compute: [approximation.middle_eta]
      formulas_tie_at_the_mean:
        role: identity
        place: Section 2.3
        statement: CHNG and Auxiliary give the same prices when eta starts at exp(zeta).
        measure: largest gap in implied volatility, in percent
        published: exact
        compute: [approximation.tie_at_the_mean]
      densities_in_order:
        place: Section 2.3, Figure 3
        statement: DHNG is nearest to the true six-month density, and CHNG furthest from it.
        measure: share of starting values with that order, by total variation
        published: all
        compute: [approximation.densities_in_order]
      dhng_moments_nearest:
        place: Section 2.3, Figure 4
        statement: DHNG is nearest to the true variance, skewness and kurtosis.
        measure: share of moments and starting values, at the longest horizon
        published: all
        compute: [approximation.nearest_moments]
      chng_moments_furthest:
        part_of: dhng_moments_nearest
        place: Section 2.3, Figure 4
        statement: From the low and the high eta, CHNG is furthest from the true variance, skewness and kurtosis.
        measure: share of moments and starting values, at the longest horizon
        published: all
        compute: [approximation.furthest_moments]
      moments_by_integral:
        place: Theorem 4
        statement: An integral of the moment generating function gives each moment of the return.
        measure: largest gap of four six-month moments to the function's derivatives, in percent
        published: exact
        compute: [approximation.moments_by_integral, 126]
      call_formula:
        place: Theorem 3
        statement: The printed integrals give the price of a call.
        measure: gap at the money, for an index of 100, in percent
        published: exact
        compute: [approximation.printed_call, 100, 21]
      formula_most_accurate:
        main: true
        place: Section 2.3
        statement: DHNG's formula is more accurate than the other two for every option in Table 1.
        measure: share of options, against exact prices
        published: all
        compute: [approximation.most_accurate]
      formula_mean_absolute_error:
        role: restatement
        place: Section 2.3
        statement: The mean absolute error of DHNG's formula is 0.08% of implied volatility.
        measure: percent
        published: "0.08"
        compute: [approximation.mean_error, mae]
      formula_mean_error:
        role: restatement
        place: Section 2.3
        statement: The mean error of DHNG's formula is -0.05% of implied volatility.
        measure: percent
        published: "-0.05"
        compute: [approximation.mean_error, me]
      constant_eta_least_accurate:
        part_of: formula_most_accurate
        place: Section 2.3
        statement: CHNG's formula is the least accurate of the three.
        measure: share of options at the low and the high eta
        published: all
        compute: [approximation.least_accurate]
      constant_eta_bias:
        place: Section 2.3
        statement: CHNG's prices are too low from the low eta and too high from the high one.
        measure: share of options
        published: all
        compute: [approximation.constant_eta_bias]
      auxiliary_underprices:
        place: Section 2.3
        statement: Auxiliary's prices are too low.
        measure: share of options
        published: all
        compute: [approximation.auxiliary_underprices]
      auxiliary_error_grows:
        part_of: auxiliary_underprices
        place: Section 2.3
        statement: Auxiliary's error grows with maturity.
        measure: share of steps from one maturity to the next
        published: all
        compute: [approximation.auxiliary_error_grows]

  - key: data
    title: The data
    claims:
      trading_days:
        role: restatement
        place: Section 4.1
        statement: The sample has 8,064 trading days.
        measure: days
        published: "8064"
        compute: [data.table_cell, "2", returns, count]
        needs: &market [market]
      options_selected:
        role: restatement
        place: Section 4.1
        statement: The selection leaves 37,152 options.
        measure: options
        published: "37152"
        compute: [data.table_cell, "2", all, count]
        needs: *options
      options_a_day_at_first:
        place: Section 4.1
        statement: About 38 options a day are available at the start of the sample.
        measure: daily mean in 1990 of the quotes that pass the filters
        published: "38"
        compute: [data.daily_pool, 1990]
        needs: *options
      options_a_day_at_last:
        part_of: options_a_day_at_first
        place: Section 4.1
        statement: More than 1,700 options a day are available at the end of the sample.
        measure: daily mean in 2021 of the quotes that pass the filters
        published: above 1700
        compute: [data.daily_pool, 2021]
        needs: *options
      six_options_a_day:
        place: Section 4.1
        statement: Most days have six selected options.
        measure: share of days with options
        published: most
        compute: [data.full_days, 6]
        needs: *options
      volatility_premium:
        role: restatement
        place: Section 4.1
        statement: The mean VIX exceeds the annualised standard deviation of returns.
        measure: difference in points
        published: above 0
        compute: [data.volatility_premium]
        needs: *market
      shapes_of_the_series:
        role: restatement
        place: Section 4.1
        statement: Returns are skewed left with fat tails, and the VIX is skewed right with a lower kurtosis.
        measure: share of these four comparisons
        published: all
        compute: [data.shapes]
        needs: *market
      smirk:
        role: restatement
        place: Section 4.1
        statement: Puts far out of the money have higher implied volatilities than calls out of the money.
        measure: points above the highest group of calls
        published: above 0
        compute: [data.smirk]
        needs: *options
      flat_term_structure:
        role: restatement
        place: Section 4.1
        statement: Implied volatility is comparatively flat across maturities.
        measure: its range over maturities, divided by its range over deltas
        published: below 1
        compute: [data.flat_term_structure]
        needs: *options
      volatility_rises_with_vix:
        role: restatement
        place: Section 4.1
        statement: Implied volatility rises with the VIX.
        measure: share of steps from one group of the VIX to the next
        published: all
        compute: [data.rises_with_the_index]
        needs: *options

  - key: estimates
    title: The estimates
    claims:
      persistence_under_q_vix:
        role: restatement
        place: Section 4.2
        statement: Fitted to the VIX, variance is more persistent under Q than under P.
        measure: share of the two models
        published: all
        compute: [estimates.more_persistent_under_q, vix]
        needs: *market
      persistence_under_q_options:
        role: restatement
        place: Section 4.2
        statement: Fitted to options, variance is more persistent under Q than under P.
        measure: share of the two models
        published: all
        compute: [estimates.more_persistent_under_q, opt]
        needs: *options
      lambda_significant_vix:
        place: Section 4.2
        statement: Fitted to the VIX, the equity premium lambda is significantly positive in both models.
        measure: smaller t statistic
        published: significant
        compute: [estimates.least_t, lambda, vix]
        needs: *market
      lambda_significant_options:
        part_of: lambda_significant_vix
        place: Section 4.2
        statement: Fitted to options, the equity premium lambda is significantly positive in both models.
        measure: smaller t statistic
        published: significant
        compute: [estimates.least_t, lambda, opt]
        needs: *options
      constant_eta_above_one_vix:
        place: Section 4.2
        statement: Fitted to the VIX, CHNG's eta is significantly above 1.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, eta, vix, [chng], 1]
        needs: *market
      constant_eta_above_one_options:
        part_of: constant_eta_above_one_vix
        place: Section 4.2
        statement: Fitted to options, CHNG's eta is significantly above 1.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, eta, opt, [chng], 1]
        needs: *options
      zeta_significant_vix:
        main: true
        place: Section 4.2
        statement: Fitted to the VIX, DHNG's mean log eta, zeta, is significantly positive.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, zeta, vix, [dhng]]
        needs: *market
      zeta_significant_options:
        part_of: zeta_significant_vix
        place: Section 4.2
        statement: Fitted to options, DHNG's mean log eta, zeta, is significantly positive.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, zeta, opt, [dhng]]
        needs: *options
      gamma_significant_vix:
        place: Section 4.2
        statement: Fitted to the VIX, the leverage parameter gamma is significant in both models.
        measure: smaller t statistic
        published: significant
        compute: [estimates.least_t, gamma, vix]
        needs: *market
      gamma_significant_options:
        part_of: gamma_significant_vix
        place: Section 4.2
        statement: Fitted to options, the leverage parameter gamma is significant in both models.
        measure: smaller t statistic
        published: significant
        compute: [estimates.least_t, gamma, opt]
        needs: *options
      eta_more_persistent_vix:
        place: Section 4.2
        statement: Fitted to the VIX, eta is more persistent than the variance under P or Q.
        measure: phi less the larger persistence
        published: above 0
        compute: [estimates.eta_more_persistent, vix]
        needs: *market
      eta_more_persistent_options:
        part_of: eta_more_persistent_vix
        place: Section 4.2
        statement: Fitted to options, eta is more persistent than the variance under P or Q.
        measure: phi less the larger persistence
        published: above 0
        compute: [estimates.eta_more_persistent, opt]
        needs: *options
      sigma_significant_vix:
        place: Section 4.2
        statement: Fitted to the VIX, the score's effect on eta, sigma, is significantly positive.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, sigma, vix, [dhng]]
        needs: *market
      sigma_significant_options:
        part_of: sigma_significant_vix
        place: Section 4.2
        statement: Fitted to options, the score's effect on eta, sigma, is significantly positive.
        measure: t statistic
        published: significant
        compute: [estimates.least_t, sigma, opt, [dhng]]
        needs: *options
      eta_variance_vix:
        role: restatement
        place: Section 4.2
        statement: Fitted to the VIX, the stationary variance of eta is 0.29.
        measure: variance at our estimates
        published: "0.29"
        compute: [estimates.eta_variance, vix]
        needs: *market
      eta_variance_options:
        role: restatement
        place: Section 4.2
        statement: Fitted to options, the stationary variance of eta is 0.23.
        measure: variance at our estimates
        published: "0.23"
        compute: [estimates.eta_variance, opt]
        needs: *options
      eta_variance_implied_vix:
        role: restatement
        place: Section 4.2
        statement: The published fit to the VIX implies a variance of eta of 0.29.
        measure: variance at the published parameters
        published: "0.29"
        compute: [estimates.eta_variance, vix, true]
      eta_variance_implied_options:
        role: restatement
        place: Section 4.2
        statement: The published fit to options implies a variance of eta of 0.23.
        measure: variance at the published parameters
        published: "0.23"
        compute: [estimates.eta_variance, opt, true]
      return_likelihoods_agree:
        place: Section 4.2
        statement: The four fits have similar log-likelihoods for the returns.
        measure: their range, in percent of the highest
        published: small
        compute: [estimates.return_likelihoods, [vix, opt]]
        needs: *options
      likelihood_gain_vix:
        role: identity
        place: Section 4.2
        statement: A moving eta raises the log-likelihood of the VIX.
        measure: gain in points
        published: above 0
        compute: [estimates.likelihood_gain, vix]
        needs: *market
      likelihood_gain_options:
        role: identity
        place: Section 4.2
        statement: A moving eta raises the log-likelihood of options.
        measure: gain in points
        published: above 0
        compute: [estimates.likelihood_gain, opt]
        needs: *options
      more_leverage_in_options:
        place: Section 4.2
        statement: Options give a larger gamma than the VIX does.
        measure: share of the two models
        published: all
        compute: [estimates.more_leverage_in_options]
        needs: *options
      rho_significant:
        place: Section 4.2
        statement: The correlation rho of a day's option errors is significantly positive in both models.
        measure: smaller t statistic
        published: significant
        compute: [estimates.least_t, rho, opt]
        needs: *options
      rho_chng:
        role: restatement
        place: Section 4.2
        statement: The correlation of a day's option errors is 82.2% for CHNG.
        measure: percent
        published: "82.2"
        compute: [data.table_cell, "3", rho, chng_opt, 100]
        needs: *options
      rho_dhng:
        role: restatement
        place: Section 4.2
        statement: The correlation of a day's option errors is 8.7% for DHNG.
        measure: percent
        published: "8.7"
        compute: [data.table_cell, "3", rho, dhng_opt, 100]
        needs: *options
      score_variance_without_rho:
        role: identity
        place: Sections 3.1 and 4.2
        statement: Ignoring the correlation of option errors would raise the score's variance above 1.
        measure: variance of the equally weighted score with rho set to 0
        published: above 1
        compute: [estimates.score_variance_without_rho]
        needs: *options

  - key: ratio
    title: The variance risk ratio
    claims:
      eta_paths_agree:
        main: true
        place: Section 4.2, Figure 5
        statement: The paths of eta from the VIX and from options move together.
        measure: correlation in logs
        published: similar
        compute: [ratio.comovement]
        needs: *options
      eta_larger_from_vix:
        place: Section 4.2, Figure 5
        statement: The VIX tends to give a higher eta than options do.
        measure: share of days
        published: most
        compute: [ratio.larger_from_the_index]
        needs: *options
      eta_below_one_vix:
        main: true
        place: Section 4.2, Figure 5
        statement: Fitted to the VIX, eta is below 1 in 1993-1995, 2004-2007 and 2017.
        measure: share of those years' days
        published: most
        compute: [ratio.below_one, vix, [1993, 1994, 1995, 2004, 2005, 2006, 2007, 2017]]
        needs: *market
      eta_below_one_options:
        part_of: eta_below_one_vix
        place: Section 4.2, Figure 5
        statement: Fitted to options, eta is below 1 in 1993-1995, 2004-2007 and 2017.
        measure: share of those years' days
        published: most
        compute: [ratio.below_one, opt, [1993, 1994, 1995, 2004, 2005, 2006, 2007, 2017]]
        needs: *options
      eta_above_three_vix:
        place: Section 4.2, Figure 5
        statement: Fitted to the VIX, eta passes 3 after Lehman's failure and in the pandemic.
        measure: lower of the two peaks, each over half a year
        published: above 3
        compute: [ratio.crisis_peaks, vix, [["2008-09-15", "2009-03-14"], ["2020-03-01", "2020-08-31"]]]
        needs: *market
      eta_above_three_options:
        part_of: eta_above_three_vix
        place: Section 4.2, Figure 5
        statement: Fitted to options, eta passes 3 after Lehman's failure and in the pandemic.
        measure: lower of the two peaks, each over half a year
        published: above 3
        compute: [ratio.crisis_peaks, opt, [["2008-09-15", "2009-03-14"], ["2020-03-01", "2020-08-31"]]]
        needs: *options
      model_free_ratio_agrees:
        main: true
        place: Section 4.6, Figure S.1
        statement: A ratio from realized variance, without the GARCH model, closely resembles eta.
        measure: correlation in logs with month-end eta from the VIX
        published: similar
        compute: [ratio.model_free]
        needs: *market
      forecast_errors_correlated_vix:
        place: Appendix S.2
        statement: Fitted to the VIX, errors in forecasting volatility have some positive correlation with log eta.
        measure: correlation
        published: above 0
        compute: [ratio.forecast_error_correlation, vix]
        needs: *market
      forecast_errors_correlated_options:
        part_of: forecast_errors_correlated_vix
        place: Appendix S.2
        statement: Fitted to options, errors in forecasting volatility have some positive correlation with log eta.
        measure: correlation
        published: above 0
        compute: [ratio.forecast_error_correlation, opt]
        needs: *options
      forecast_errors_spread_vix:
        place: Section 4.6, Figure S.2
        statement: Fitted to the VIX, overpredictions of volatility do not gather at low eta, nor underpredictions at high eta.
        measure: larger percentage that falls in that third of eta
        published: below 50
        compute: [ratio.misplaced_forecasts, vix]
        needs: *market
      forecast_errors_spread_options:
        part_of: forecast_errors_spread_vix
        place: Section 4.6, Figure S.2
        statement: Fitted to options, overpredictions of volatility do not gather at low eta, nor underpredictions at high eta.
        measure: larger percentage that falls in that third of eta
        published: below 50
        compute: [ratio.misplaced_forecasts, opt]
        needs: *options

  - key: pricing
    title: Pricing errors
    claims:
      vix_error_halved:
        main: true
        place: Introduction, Section 6
        statement: A moving eta cuts the error in pricing the VIX by more than half.
        measure: reduction in percent
        published: above 50
        compute: [pricing.error_cut, "4", vix, dhng_vix, [chng_vix]]
        needs: *market
      vix_error_halved_later:
        main: true
        place: Sections 4.4 and 6
        statement: The error in pricing the VIX is cut by more than half out of sample too.
        measure: reduction in percent
        published: above 50
        compute: [pricing.error_cut, "5", vix, dhng_vix, [chng_vix]]
        needs: *market
      option_error_halved:
        part_of: vix_error_halved
        place: Sections 4.3 and 6
        statement: A moving eta cuts the error in pricing options by more than half, against either CHNG fit.
        measure: reduction in percent
        published: above 50
        compute: [pricing.error_cut, "4", all, dhng_opt, [chng_vix, chng_opt]]
        needs: *options
      option_error_halved_later:
        part_of: vix_error_halved_later
        place: Sections 4.4 and 6
        statement: The error in pricing options is cut by more than half out of sample too.
        measure: reduction in percent
        published: above 50
        compute: [pricing.error_cut, "5", all, dhng_opt, [chng_vix, chng_opt]]
        needs: *options
      vix_error_factor_vix:
        role: restatement
        place: Section 4.3
        statement: CHNG fitted to the VIX misprices the VIX by four times as much as DHNG fitted to the VIX.
        measure: ratio of RMSEs
        published: "4"
        compute: [pricing.error_factor, chng_vix]
        needs: *market
      vix_error_factor_options:
        role: restatement
        place: Section 4.3
        statement: CHNG fitted to options misprices the VIX by four times as much as DHNG fitted to the VIX.
        measure: ratio of RMSEs
        published: "4"
        compute: [pricing.error_factor, chng_opt]
        needs: *options
      option_fit_prices_the_vix:
        role: restatement
        place: Section 4.3
        statement: DHNG fitted to options prices the VIX better than CHNG fitted to the VIX itself.
        measure: reduction in percent
        published: above 0
        compute: [pricing.error_cut, "4", vix, dhng_opt, [chng_vix]]
        needs: *options
      dominance_in_every_partition:
        main: true
        place: Section 4.3
        statement: Both DHNG fits beat both CHNG fits for the VIX and in every group of options.
        measure: share of Table 4's rows
        published: all
        compute: [pricing.dominance]
        needs: *options
      best_on_own_prices:
        place: Section 4.3
        statement: Of the four fits, DHNG fitted to each kind of price is the best for that kind.
        measure: share of the two kinds
        published: all
        compute: [pricing.best_on_own_prices, "4"]
        needs: *options
      largest_gains:
        place: Section 4.3
        statement: DHNG gains most in calm markets and for calls out of the money.
        measure: share of the two partitions in which that group gains most
        published: all
        compute: [pricing.largest_gains]
        needs: *options
      chng_bias_vix:
        place: Section 4.3, Figure 6
        statement: CHNG prices the VIX too high when volatility is low, and too low when it is high.
        measure: share of the two signs
        published: all
        compute: [pricing.constant_eta_pattern, vix]
        needs: *market
      chng_bias_options:
        part_of: chng_bias_vix
        place: Section 4.3, Figure 6
        statement: CHNG prices options too high when volatility is low, and too low when it is high.
        measure: share of the two signs
        published: all
        compute: [pricing.constant_eta_pattern, opt]
        needs: *options
      dhng_has_no_bias_vix:
        place: Section 4.3, Figure 6
        statement: DHNG's prices of the VIX are unbiased at both low and high volatility.
        measure: larger mean error of the two, in percent
        published: small
        compute: [pricing.dynamic_eta_pattern, vix]
        needs: *market
      dhng_has_no_bias_options:
        part_of: dhng_has_no_bias_vix
        place: Section 4.3, Figure 6
        statement: DHNG's prices of options are unbiased at both low and high volatility.
        measure: larger mean error of the two, in percent
        published: small
        compute: [pricing.dynamic_eta_pattern, opt]
        needs: *options
      ad_hoc_gain:
        place: Section 4.3
        statement: Separate GARCH models under P and Q raise the log-likelihood of options by only about 0.1.
        measure: points
        published: "0.1"
        compute: [pricing.ad_hoc_gain]
        needs: [ad_hoc]
      best_on_own_prices_later:
        place: Section 4.4
        statement: Out of sample too, DHNG fitted to each kind of price is the best for that kind.
        measure: share of the two kinds
        published: all
        compute: [pricing.best_on_own_prices, "5"]
        needs: *options
      same_order_in_levels_vix:
        place: Appendix S.1
        statement: Errors in the VIX's level rank the two fits to it as errors in its log do.
        measure: share of pairs of fits, in and out of sample
        published: all
        compute: [pricing.same_order_in_levels, vix, [chng_vix, dhng_vix]]
        needs: *market
      same_order_in_levels_options:
        part_of: same_order_in_levels_vix
        place: Appendix S.1
        statement: Errors in the level of implied volatility rank the four fits as errors in its log do.
        measure: share of pairs of fits, in and out of sample
        published: all
        compute: [pricing.same_order_in_levels, all]
        needs: *options

  - key: errors
    title: Autocorrelation of the errors
    claims:
      chng_errors_follow_eta_vix:
        role: identity
        place: Section 4.5
        statement: CHNG prices the VIX too high when DHNG's eta is low, and too low when it is high.
        measure: correlation of model less market with log eta
        published: below 0
        compute: [errors.constant_eta_errors, vix]
        needs: *market
      chng_errors_follow_eta_options:
        role: identity
        place: Section 4.5
        statement: CHNG prices options too high when DHNG's eta is low, and too low when it is high.
        measure: correlation of model less market with log eta
        published: below 0
        compute: [errors.constant_eta_errors, opt]
        needs: *options
      chng_autocorrelations_vix:
        place: Section 4.5, Figure 7
        statement: CHNG's errors in pricing the VIX have high and lasting autocorrelations.
        measure: share of lags outside two standard errors
        published: most
        compute: [errors.outside_bands, chng, vix]
        needs: *market
      chng_autocorrelations_options:
        part_of: chng_autocorrelations_vix
        place: Section 4.5, Figure 7
        statement: CHNG's errors in pricing options have high and lasting autocorrelations.
        measure: share of lags outside two standard errors
        published: most
        compute: [errors.outside_bands, chng, opt]
        needs: *options
      dhng_autocorrelations_vix:
        main: true
        place: Section 4.5, Figure 7
        statement: DHNG's errors in pricing the VIX have largely insignificant autocorrelations.
        measure: share of lags outside two standard errors
        published: insignificant
        compute: [errors.outside_bands, dhng, vix]
        needs: *market
      dhng_autocorrelations_options:
        part_of: dhng_autocorrelations_vix
        place: Section 4.5, Figure 7
        statement: After the first few lags, DHNG's errors in pricing options have largely insignificant autocorrelations.
        measure: share of lags after the fifth outside two standard errors
        published: insignificant
        compute: [errors.outside_bands, dhng, opt, 5]
        needs: *options

  - key: economy
    title: Economic fundamentals
    claims:
      controls_explain:
        role: restatement
        place: Section 5
        statement: The controls alone explain 70.9% of the variation in monthly log eta.
        measure: R2 in percent
        published: "70.9"
        compute: [economy.explained, "(1)"]
        needs: &regressions [market, options, predictors]
      leading_controls:
        place: Section 5
        statement: The six controls shown in Table 6 are the most significant ones.
        measure: share of the six largest t statistics in column (1)
        published: all
        compute: [economy.leading_controls]
        needs: &guessed [market, options, predictors, definitions]
      other_controls_insignificant:
        place: Section 5
        statement: The eleven controls that Table 6 omits are largely insignificant.
        measure: share significant at 5% in column (1)
        published: insignificant
        compute: [economy.other_controls]
        needs: *regressions
      core_variables_significant:
        main: true
        place: Section 5
        statement: Each of seven measures of sentiment, disagreement and uncertainty is significant alone, with the expected sign.
        measure: share of the variables, at 5%
        published: all
        compute: [economy.all_core_significant]
        needs: &every_variable [market, options, predictors, survey_index, economic_index, definitions]
      sentiment_significant:
        role: restatement
        place: Section 5
        statement: Low sentiment goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, sentiment]
        needs: *regressions
      dispersion_unemp_significant:
        role: restatement
        place: Section 5
        statement: Disagreement about unemployment goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, dispersion_unemp]
        needs: *regressions
      dispersion_gdp_significant:
        role: restatement
        place: Section 5
        statement: Disagreement about GDP goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, dispersion_gdp]
        needs: *guessed
      policy_uncertainty_significant:
        role: restatement
        place: Section 5
        statement: High policy uncertainty goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, policy_uncertainty]
        needs: *guessed
      survey_uncertainty_significant:
        role: restatement
        place: Section 5
        statement: High survey-based uncertainty goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, survey_uncertainty]
        needs: [market, options, predictors, survey_index]
      economic_uncertainty_significant:
        role: restatement
        place: Section 5
        statement: High economic uncertainty goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, economic_uncertainty]
        needs: [market, options, predictors, economic_index]
      variance_risk_premium_significant:
        role: restatement
        place: Section 5
        statement: A high variance risk premium goes with a high eta.
        measure: t statistic, positive for that sign
        published: significant
        compute: [economy.signed_t, variance_risk_premium]
        needs: *guessed
      premium_adds_most:
        place: Section 5
        statement: The variance risk premium adds more to R2 than any other core variable.
        measure: share of the others that add less
        published: all
        compute: [economy.premium_adds_most]
        needs: *every_variable
      all_variables_explain:
        role: restatement
        place: Section 5
        statement: All variables together explain nearly 87% of the variation in monthly log eta.
        measure: R2 in percent
        published: "87"
        compute: [economy.explained, "(9)"]
        needs: *every_variable
      significant_together:
        place: Section 5
        statement: With all variables in, the two dispersions and economic uncertainty are insignificant, and the other four core variables stay significant.
        measure: share of the variables, at 5%
        published: all
        compute: [economy.together, [dispersion_unemp, dispersion_gdp, economic_uncertainty]]
        needs: *every_variable
      dispersion_correlation:
        part_of: highest_correlations
        place: Section 5
        statement: The dispersions of unemployment and GDP forecasts have a correlation of 88.6%.
        measure: percent
        published: "88.6"
        compute: [economy.correlation, dispersion_unemp, dispersion_gdp]
        needs: [market, predictors, definitions]
      uncertainty_correlation:
        part_of: highest_correlations
        place: Section 5
        statement: GDP dispersion and the economic uncertainty index have a correlation of 54.8%.
        measure: percent
        published: "54.8"
        compute: [economy.correlation, dispersion_gdp, economic_uncertainty]
        needs: [market, predictors, economic_index, definitions]
      highest_correlations:
        place: Section 5
        statement: Among the seven core variables, the highest correlations are GDP dispersion's with unemployment dispersion and with economic uncertainty.
        measure: share of the two pairs
        published: all
        compute: [economy.highest_correlations, [[dispersion_unemp, dispersion_gdp], [dispersion_gdp, economic_uncertainty]]]
        needs: [market, predictors, survey_index, economic_index, definitions]
      table_6_stars:
        role: restatement
        place: Table 6
        statement: Each coefficient is as significant as its stars say.
        measure: share of coefficients with the published stars
        published: all
        compute: [economy.same_stars]
        needs: *regressions
      stars_follow_from_errors:
        role: identity
        place: Tables 6 and S.5
        statement: The printed stars follow from the printed coefficients and errors, at 10%, 5% and 1%.
        measure: share of coefficients, by Student's t
        published: all
        compute: [economy.printed_stars]

  - key: appendix
    title: The appendices
    claims:
      leverage_sum:
        role: restatement
        place: Appendix A.3
        statement: The sum of gamma and lambda is about 253.
        measure: sum in DHNG fitted to options
        published: "253"
        compute: [appendix.leverage_sum]
        needs: *options
      eta_range_low:
        place: Appendix A.3
        statement: The least value of (eta - 1) / 2 is -0.27.
        measure: minimum in DHNG fitted to options
        published: "-0.27"
        compute: [appendix.dropped_term, min]
        needs: *options
      eta_range_high:
        part_of: eta_range_low
        place: Appendix A.3
        statement: The greatest value of (eta - 1) / 2 is 1.39.
        measure: maximum in DHNG fitted to options
        published: "1.39"
        compute: [appendix.dropped_term, max]
        needs: *options
      eta_range_mean:
        part_of: eta_range_low
        place: Appendix A.3
        statement: The mean of (eta - 1) / 2 is about 0.07.
        measure: mean in DHNG fitted to options
        published: "0.07"
        compute: [appendix.dropped_term, mean]
        needs: *options
      vix_shortcut_negligible:
        place: Theorem 2, Appendix A.3
        statement: Leaving the term (eta - 1) / 2 out of the VIX formula makes a negligible difference in practice.
        measure: mean absolute effect over the sample's days, in percent
        published: small
        compute: [appendix.index_shortcut]
        needs: *market
      vix_shortcut_bound:
        place: Lemma A.1
        statement: The printed bound covers the error of leaving that term out.
        measure: share of a grid of h and eta, for the error in VIX points
        published: all
        compute: [appendix.shortcut_bound, 0.5, 4]
      score_formula:
        place: Theorem 5
        statement: The score of a day's pricing errors, and its variance, have the printed forms.
        measure: largest gap to the likelihood's slope and curvature, in percent
        published: exact
        compute: [appendix.score_formula, 0.091, 0.087]
      vix_rises_with_eta:
        role: identity
        place: Appendix A.8.1
        statement: The model's VIX rises with eta, so its score is the scaled pricing error.
        measure: share of steps on a grid of h and eta
        published: all
        compute: [appendix.index_rises_with_eta]
      score_correlation:
        place: Appendix A.8.2
        statement: Weighting a day's options equally gives a score with a correlation of 99.11% with the exact one.
        measure: percent
        published: "99.11"
        compute: [appendix.equal_weights, score]
        needs: *options
      eta_correlation:
        part_of: score_correlation
        place: Appendix A.8.2
        statement: The equally weighted and the exact score give paths of eta with a correlation of 99.98%.
        measure: percent
        published: "99.98"
        compute: [appendix.equal_weights, eta]
        needs: *options
      auxiliary_zeta_larger:
        place: Section 2.3, Appendix S.3
        statement: Auxiliary needs a larger zeta than DHNG does.
        measure: difference
        published: above 0
        compute: [appendix.auxiliary_gap, zeta]
        needs: *options
      auxiliary_estimates_agree:
        place: Appendix S.3
        statement: Apart from zeta, most of Auxiliary's estimates are very near DHNG's.
        measure: share within two standard errors
        published: most
        compute: [appendix.auxiliary_agrees, [lambda, beta, alpha_1e6, gamma, phi, sigma, rho, sigma_e]]
        needs: *options
      auxiliary_errors_near:
        place: Appendix S.3
        statement: Auxiliary's error in pricing options differs only slightly from DHNG's.
        measure: excess RMSE in percent
        published: small
        compute: [appendix.auxiliary_excess]
        needs: *options

# The stars of Tables 6 and S.5: one digit for each column in which the variable appears.
stars:
  sentiment: "33"
  dispersion_unemp: "30"
  dispersion_gdp: "30"
  policy_uncertainty: "33"
  survey_uncertainty: "33"
  economic_uncertainty: "30"
  variance_risk_premium: "33"
  market_volatility: "333333333"
  default_yield_spread: "333333333"
  default_return_spread: "333333333"
  long_term_yield: "223330333"
  dividend_price: "333333333"
  term_spread: "120021101"
  earnings_price: "000000000"
  book_to_market: "000000000"
  net_equity_expansion: "230000000"
  long_term_return: "000000001"
  inflation: "010000000"
  recession: "131000000"
  industrial_production: "000011000"
  employment: "002300003"
  durables: "010000000"
  nondurables: "000000010"
  services: "003313313"

# The claims that the paper's conclusions rest on, in our words. docs/scorecard.md explains the verdicts.
# The function of the same name in dhng.study.claims.measures computes each claim's value, and `published`
# names the rule that judges it.
format_version: 2
claims:
  kernel_curvature_by_year:
    place: Section 1.1, Figure 1
    statement: The pricing kernel that option prices imply is a U in 2001 and 2002, and an inverted U in 2005 and 2006.
    measure: percentage of the four years with that shape
    published: all
  kernel_shapes:
    place: Section 1.2, Figure 2
    statement: The model's pricing kernel is an inverted U when η is low, and a U when η is high.
    measure: percentage of the two kernels with that shape
    published: all
  formula_most_accurate:
    place: Section 2.3, Table 1
    statement: DHNG's pricing formula is more accurate than the two simpler formulas for every option in Table 1.
    measure: percentage of the options, measured against exact prices
    published: all
  zeta_significant_vix:
    place: Section 4.2, Table 3
    statement: In the fit to the VIX, the mean of log η is significantly positive.
    measure: t statistic of ζ
    published: significant
  zeta_significant_options:
    place: Section 4.2, Table 3
    statement: In the fit to options, the mean of log η is significantly positive.
    measure: t statistic of ζ
    published: significant
  sigma_significant_vix:
    place: Section 4.2, Table 3
    statement: In the fit to the VIX, η responds significantly to pricing errors, so it varies over time.
    measure: t statistic of σ
    published: significant
  sigma_significant_options:
    place: Section 4.2, Table 3
    statement: In the fit to options, η responds significantly to pricing errors, so it varies over time.
    measure: t statistic of σ
    published: significant
  eta_paths_agree:
    place: Section 4.2, Figure 5
    statement: The paths of η from the VIX and from options move together.
    measure: correlation of their logs
    published: similar
  eta_below_one_vix:
    place: Section 4.2, Figure 5
    statement: In the fit to the VIX, η is below 1 in 1993-1995, 2004-2007 and 2017.
    measure: percentage of the days in those years
    published: most
  eta_above_three_vix:
    place: Section 4.2, Figure 5
    statement: In the fit to the VIX, η exceeds 3 after the failure of Lehman Brothers and in the pandemic.
    measure: the lower of the two peaks
    published: above 3
  vix_error_halved:
    place: Sections 4.3 and 6, Table 4
    statement: Letting η vary cuts the error in pricing the VIX by more than half.
    measure: reduction of the RMSE, in percent
    published: above 50
  option_error_halved:
    place: Sections 4.3 and 6, Table 4
    statement: Letting η vary cuts the error in pricing options by more than half.
    measure: reduction of the RMSE from the better CHNG fit, in percent
    published: above 50
  dominance_in_every_partition:
    place: Section 4.3, Table 4
    statement: Both DHNG fits beat both CHNG fits, for the VIX and in every group of options.
    measure: percentage of the rows of Table 4
    published: all
  vix_error_halved_later:
    place: Sections 4.4 and 6, Table 5
    statement: The error in pricing the VIX is cut by more than half out of sample too.
    measure: reduction of the RMSE, in percent
    published: above 50
  option_error_halved_later:
    place: Sections 4.4 and 6, Table 5
    statement: The error in pricing options is cut by more than half out of sample too.
    measure: reduction of the RMSE from the better CHNG fit, in percent
    published: above 50
  dhng_autocorrelations_vix:
    place: Section 4.5, Figure 7
    statement: The autocorrelations of DHNG's errors in pricing the VIX are largely insignificant.
    measure: percentage of the lags that are significant
    published: insignificant
  dhng_autocorrelations_options:
    place: Section 4.5, Figure 7
    statement: After the first few lags, the autocorrelations of DHNG's errors in pricing options are largely insignificant.
    measure: percentage of the lags after the fifth that are significant
    published: insignificant
  model_free_ratio_agrees:
    place: Section 4.6, Figure S.1
    statement: A variance risk ratio that is computed from realized variance, without the model, closely resembles η.
    measure: correlation of its log with that of month-end η from the VIX
    published: similar
  core_variables_significant:
    place: Section 5, Table 6
    statement: Each of the seven measures of sentiment, disagreement, uncertainty and the variance risk premium is significant, with the expected sign.
    measure: percentage of our variables that have the expected sign and are significant at 5%, each added alone to the controls
    published: all
  premium_adds_most:
    place: Section 5, Table 6
    statement: The variance risk premium explains more of η than any of the other six measures does.
    measure: percentage of the other measures that give a lower R²
    published: all

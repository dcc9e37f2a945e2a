# The tables that only this report has. dhng.report.records gives each its `rows`, and its texts are Jinja.
#
# Of a table:
#   long      it may run over several pages
#   small     it is set in 8-point type
# Of a column:
#   decimals  makes it a column of numbers, which may be `signed` or have a `scale`
#   muted     it holds the paper's numbers
#   width     the share of the line in which its text wraps
#   names     what to print for its values

# What the list of absent results calls ours.
absent:
  dhng_vix_full: the fits to the volatility index
  dhng_opt_full: the fits to options
  dhng_opt_early: the fits to options up to the split
  table_holdout: the errors on held-out options
  rivals_vix: the rivals for the volatility index
  rivals_options: the rivals for options
  hedging: the hedging errors
  conventions: the fits under other conventions
  figure_risk_neutral: the comparison of risk-neutral skewness

tables:
  data_sets:
    title: The daily data
    note: The days are those on which the series has a value.
    columns:
      - {key: label, label: Series, width: 0.42}
      - {key: first, label: First day}
      - {key: last, label: Last day}
      - {key: days, label: Days, decimals: 0}
      - {key: count, label: Options, decimals: 0}

  main_errors:
    title: Pricing errors with constant and with varying risk aversion
    note: >-
      Each entry is the root mean square error (RMSE) of log volatility, in percent. Each model is fitted to the kind of
      price on which it is scored. Out of sample, it is estimated on the days up to {{ config.sample.split }}.
    columns:
      - {key: label, label: Prices}
      - {key: days, label: Days scored}
      - {key: chng, group: CHNG, label: "{{ 'ours' if compare else 'RMSE' }}", decimals: 2}
      - {key: chng_paper, group: CHNG, label: paper, decimals: 2, muted: true}
      - {key: dhng, group: DHNG, label: "{{ 'ours' if compare else 'RMSE' }}", decimals: 2}
      - {key: dhng_paper, group: DHNG, label: paper, decimals: 2, muted: true}

  published_estimates:
    title: Pricing errors at the paper's own estimates from options
    note: >-
      Each entry is the RMSE of log volatility, in percent, and nothing is fitted. The sample runs from
      {{ cell("2", "returns", "count").span }}.
      {%- if rows|where(prices="Options") %} The options run from {{ cell("2", "all", "count").span }}.{% endif %}
      The paper's numbers are those of its Table 4. The paper omits ω, so we infer it from the published
      likelihood of the returns.
    columns:
      - {key: model, label: Estimates}
      - {key: prices, label: Prices}
      - {key: value, label: ours, decimals: 2}
      - {key: published, label: paper, decimals: 2, muted: true}

  formulas:
    title: Mean absolute errors of the three pricing formulas
    note: >-
      Errors are in percent of implied volatility, and are averaged over the options and the three starting values of η
      in the paper's Table 1. The last column uses one interest rate throughout and an accurate integral, and takes each
      strike from the first day's variance.
    columns:
      - {key: label, label: Formula, names: {CHNG: CHNG (order zero), Auxiliary: Auxiliary (first order), DHNG: DHNG (second order)}}
      - {key: ours, group: As in Table 1, label: ours, decimals: 2}
      - {key: paper, group: As in Table 1, label: paper, decimals: 2, muted: true}
      - {key: consistent, label: With consistent conventions, decimals: 2}

  eta_level:
    title: The level of η under other fits of DHNG
    note: >-
      All rows are in sample, for the years {{ rows[0].first }} to {{ rows[0].last }}. The long-run mean is the level to
      which the model expects η to return, and s.e. is its standard error. The daily mean is the average of the filtered
      values. The ratio is the first mean over the second. The RMSE is that of log volatility, in percent, for the prices
      that the row uses.
    columns:
      - {key: label, label: Parameters, width: 0.36}
      - {key: omega, label: ω (×10<sup>−6</sup>), decimals: 2, scale: 1000000}
      - {key: eta, group: Mean of η, label: Long-run, decimals: 2}
      - {key: eta_se, group: Mean of η, label: s.e., decimals: 2}
      - {key: path_mean, group: Mean of η, label: Daily, decimals: 2}
      - {key: eta_over_path_mean, group: Mean of η, label: Ratio, decimals: 2}
      - {key: rmse, label: RMSE, decimals: 2}

  standard_errors:
    title: The standard error of λ, and the least that the sample allows
    note: >-
      The paper's own count and variance of returns give a lower bound of about {{ facts.standard_errors.floor|number }}.
      {%- if rows[0].bound %} Each fit's own bound uses the real returns and that fit's published estimates.{% endif %}
      Our standard error is shown only where our data are of the paper's kind.
    columns:
      - {key: model, label: Fit}
      - {key: published, label: paper, decimals: 3, muted: true}
      - {key: ours, label: ours, decimals: 3}
      - {key: bound, label: Lower bound, decimals: 3}
      - {key: too_small, label: "", names: {true: The published error is too small.}}

  accuracy:
    title: The worst errors of the paper's formula and of the accurate price
    note: >-
      Each entry is 100 times the largest absolute error in log implied volatility, over
      three starting values of η. A strike's distance from the forward is measured in standard deviations of the return
      to expiry. The true prices are averages over simulated paths of η, so the smallest entries are mostly noise.
    columns:
      - {key: days, label: Trading days to expiry, decimals: 0}
      - {key: body_formula, group: Strikes from −4 to +2 deviations, label: Paper's formula, decimals: 2}
      - {key: body_accurate, group: Strikes from −4 to +2 deviations, label: Accurate price, decimals: 2}
      - {key: wing_formula, group: Strikes at +3 deviations, label: Paper's formula, decimals: 2}
      - {key: wing_accurate, group: Strikes at +3 deviations, label: Accurate price, decimals: 2}

  weekdays:
    title: DHNG's errors in pricing the {{ vix }}, by the day of the week
    note: >-
      An error is 100 times the log of the {{ vix }} over the model's value, from {{ cell("4", "vix", "dhng_vix").span }}. The last column counts the
      significant autocorrelations of the errors among the first {{ rows[0].lags }}. About one in twenty would be
      significant by chance.
    columns:
      - {key: label, label: Horizon of the index}
      - {key: Monday, group: Mean error, label: Mon., decimals: 2, signed: true}
      - {key: Tuesday, group: Mean error, label: Tue., decimals: 2, signed: true}
      - {key: Wednesday, group: Mean error, label: Wed., decimals: 2, signed: true}
      - {key: Thursday, group: Mean error, label: Thu., decimals: 2, signed: true}
      - {key: Friday, group: Mean error, label: Fri., decimals: 2, signed: true}
      - {key: Saturday, group: Mean error, label: Sat., decimals: 2, signed: true}
      - {key: Sunday, group: Mean error, label: Sun., decimals: 2, signed: true}
      - {key: significant_lags, label: Significant lags, decimals: 0}

  variants:
    title: DHNG's fit to the {{ vix }} under other conventions
    note: >-
      Each row is estimated afresh, on the days from {{ cell("4", "vix", "dhng_vix").span }}.
      The change in the log-likelihood ℓ is from the baseline, and is left out where the
      data differ. RMSEs are those of log volatility, in percent. Out of sample, the model is estimated on the days up
      to {{ config.sample.split }}. The weight of a closed day is <m>w</m>, and ν is the degrees of freedom of Student's t.
      {%- if facts.conventions.not_converged %} These fits did not converge: {{ facts.conventions.not_converged|join("; ") }}.{% endif %}
    columns:
      - {key: label, label: Convention, width: 0.4}
      - {key: lambda, label: λ, decimals: 2}
      - {key: zeta, label: ζ, decimals: 3}
      - {key: phi, label: φ, decimals: 3}
      - {key: closed_day_weight, label: <m>w</m>, decimals: 2}
      - {key: nu, label: ν, decimals: 1}
      - {key: loglik_change, label: Change in ℓ, decimals: 1, signed: true}
      - {key: rmse, group: RMSE, label: In, decimals: 2}
      - {key: rmse_out, group: RMSE, label: Out, decimals: 2}

  rivals:
    title: DHNG against CHNG and the best simple rival
    note: >-
      Each error is the RMSE of log volatility, in percent, and the three in a row are of the same prices. A rival sees
      today's return and the prices of earlier days, as DHNG does. The last column is the statistic of
      {{ cite("diebold_mariano") }}, which is negative if the rival beats DHNG, and significant beyond about 2.
      {%- if rows|where(prices="repeated") %} Repeated options are those that also had a price on the day before.{% endif %}
      {%- if facts.rivals_held_out is defined %} Held-out options are priced by the fits to the {{ vix }}, so in those rows
      the rival knows more than the models do.{% endif %}
    columns:
      - {key: label, label: Prices, width: 0.25}
      - {key: years, label: Years}
      - {key: chng_rmse, group: RMSE, label: CHNG, decimals: 2}
      - {key: dhng_rmse, group: RMSE, label: DHNG, decimals: 2}
      - {key: rival_rmse, group: RMSE, label: Rival, decimals: 2}
      - {key: rival_label, label: Best rival, width: 0.345}
      - {key: statistic, label: <i>t</i>, decimals: 1}

  all_rivals:
    title: DHNG against every rival
    note: >-
      Each row compares DHNG with one rival, on the prices that both forecast. The RMSE and the mean error are those of
      log volatility, in percent, and an error is the market's value less the forecast. The statistic <i>t</i> of
      {{ cite("diebold_mariano") }} is negative if the rival beats DHNG.
    long: true
    columns:
      - {key: benchmark, label: Rival, width: 0.4}
      - {key: count, label: Count, decimals: 0}
      - {key: model_rmse, group: RMSE, label: DHNG, decimals: 2}
      - {key: benchmark_rmse, group: RMSE, label: Rival, decimals: 2}
      - {key: model_bias, group: Mean error, label: DHNG, decimals: 2}
      - {key: benchmark_bias, group: Mean error, label: Rival, decimals: 2}
      - {key: statistic, label: <i>t</i>, decimals: 1}

  rival_definitions:
    title: The rivals and the hedges, defined
    note: No forecast uses an option price or an index of volatility from its own day, or from a later one.
    long: true
    columns:
      - {key: label, label: Name, width: 0.26}
      - {key: definition, label: Definition, width: 0.71}

  hedging:
    title: Hedging errors over one day, out of sample
    note: >-
      Each of {{ rows[0].count|thousands }} options is held for one day between {{ rows[0].first }} and
      {{ rows[0].last }}. The ratio is the hedge's mean squared error over that of Black's delta at the market's implied
      volatility. The statistic <i>t</i> of {{ cite("diebold_mariano") }} is negative if the hedge beats Black's delta.
    columns:
      - {key: benchmark, label: Hedge}
      - {key: ratio, label: Ratio, decimals: 2}
      - {key: statistic, label: <i>t</i>, decimals: 1}
      - {key: p_value, label: p-value, decimals: 3}

  skewness:
    title: The risk-neutral law of returns, from option prices and from the fits to the {{ vix }}
    note: >-
      All measures are of the log return over the horizon. A large fall or rise is one of
      {{ facts.figure_risk_neutral.move|thousands }}% or more. The correlations are over time, between the model's value
      and the market's.
    columns:
      - key: measure
        label: Measure
        names: {sd: Standard deviation (%), skewness: Skewness, fall: Chance of a large fall (%), rise: Chance of a large rise (%)}
      - {key: years, label: Years}
      - {key: market, group: Mean, label: Market, decimals: 2}
      - {key: chng_mean, group: Mean, label: CHNG, decimals: 2}
      - {key: dhng_mean, group: Mean, label: DHNG, decimals: 2}
      - {key: chng_correlation, group: Correlation, label: CHNG, decimals: 2}
      - {key: dhng_correlation, group: Correlation, label: DHNG, decimals: 2}

  definitions:
    title: The monthly regressions under other definitions of their variables
    note: >-
      Each row regresses the log of η on the controls and on one variable, over the months from
      {{ facts.regressions.first }} to {{ facts.regressions.last }}. The definition that this run uses is in bold.
      Standard errors (s.e.) are those of {{ cite("newey_west") }}.
    long: true
    columns:
      - {key: label, label: Definition, width: 0.64}
      - {key: coefficient, label: Coefficient, decimals: 3}
      - {key: se, label: s.e., decimals: 3}
      - {key: r2, label: <i>R</i><sup>2</sup>, decimals: 3}

  counts:
    title: The numbers in the paper's tables, and our grades
    note: >-
      We grade a number only if it needs no data, or rests on real data of the paper's kind and from the paper's days.
      A proxy rests on real data of another kind. An absent number needs data that this run lacks.
      <code>scorecard.csv</code> has a row for each number.
    columns:
      - {key: table, label: ""}
      - {key: all, label: Published, decimals: 0}
      - {key: match, group: Graded, label: Match, decimals: 0}
      - {key: close, group: Graded, label: Close, decimals: 0}
      - {key: differs, group: Graded, label: Differ, decimals: 0}
      - {key: other_days, group: Not graded, label: Other days, decimals: 0}
      - {key: proxy, group: Not graded, label: Proxy, decimals: 0}
      - {key: simulated, group: Not graded, label: Simulated, decimals: 0}
      - {key: absent, group: Not graded, label: Absent, decimals: 0}

  tolerances:
    title: The largest gap at which a number matches, or is close
    note: >-
      Half a unit of the last printed digit is added to each limit. An estimate is judged by its published standard error,
      except where that of λ is smaller than the sample allows. There we use the least possible one.
    columns:
      - {key: kind, label: Kind of number}
      - {key: match, label: Match}
      - {key: close, label: Close}
      - {key: unit, label: Unit}
      - {key: graded, label: Numbers graded, decimals: 0}

  differences:
    title: The graded numbers that do not match, and why
    note: We sought these causes at the default settings, and they may not apply under other settings.
    long: true
    columns:
      - {key: name, label: Numbers, width: 0.2}
      - {key: close, label: Close, decimals: 0}
      - {key: differs, label: Differ, decimals: 0}
      - {key: cause, label: Cause, names: {shown: Shown, guess: Guessed, unknown: Unknown}}
      - {key: reason, label: Explanation, width: 0.52}

  claims:
    title: The claims on which the paper's conclusions rest
    note: >-
      The wording is ours, and the place in the paper is in parentheses. {{ facts.claims.rules.values()|join(" ") }}
      A verdict “depends”, or is “mixed”, if two fair measures disagree. The paper gives no limits for such words.
      The language model that wrote this replication chose the claims, their measures and the limits, and it knew the
      values when it did.
    long: true
    columns:
      - {key: statement, label: Claim, width: 0.43}
      - {key: measure, label: Measure, width: 0.35}
      - {key: shown, label: Value, width: 0.07}
      - {key: verdict, label: Verdict, names: {fails: <b>fails</b>, disagrees: <b>disagrees</b>}}

  choices:
    title: The conventions that the paper leaves open
    note: >-
      A dagger (†) marks a default that we chose after seeing the published values. Below each name is the setting that
      changes it.
    long: true
    small: true
    columns:
      - {key: name, label: Convention, width: 0.31}
      - {key: choice, label: Our default and its alternatives, width: 0.32}
      - {key: reason, label: Reason, width: 0.33}

  files:
    title: The input files and their checksums
    note: >-
      The run's <code>manifest.csv</code> has every file's checksum, its dates, and each day that was filled
      or dropped.
    long: true
    small: true
    columns:
      - {key: file, label: File, width: 0.38}
      - {key: sha256, label: SHA-256}

  attrition:
    title: Quotes removed by each step of the selection
    note: The file <code>data/attrition.csv</code> has these counts by year.
    columns:
      - {key: step, label: Step, width: 0.7}
      - {key: removed, label: Removed, decimals: 0}
      - {key: left, label: Left, decimals: 0}

  settings:
    title: The settings that differ from their defaults
    note: >-
      All other settings have the values in <code>config/config.yaml</code>.
      {%- if not (rows|map(attribute="value")|join).isascii() %} The PDF shows a character that its fonts lack by its
      Unicode number.{% endif %}
    long: true
    columns:
      - {key: setting, label: Setting, width: 0.42}
      - {key: value, label: Value, width: 0.54}

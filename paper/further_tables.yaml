# The tables that only this report has. Their texts are Jinja, with the names of report.jinja and their `rows`.
#   decimals   of a column of numbers, which may be `signed` or have a `scale`; a `muted` one is the paper's
#   width      the share of the line in which a column's text wraps
#   names      what to print for a column's values
#   group_by   leaves a gap where this key changes, and heading_by puts a heading there, named by `headings`

counts:
  title: The published numbers, by the basis of ours and by status
  note: >-
    Real: from observed data of the paper's kind and period. Model: needs no data. Proxy: from real data that
    differs from the paper's. Only the first two are graded.
  group_by: part
  columns:
    - {key: table, label: ""}
    - {key: all, label: Published, decimals: 0}
    - {key: real, group: Basis, label: Real, decimals: 0}
    - {key: model, group: Basis, label: Model, decimals: 0}
    - {key: proxy, group: Basis, label: Proxy, decimals: 0}
    - {key: simulated, group: Basis, label: Simulated, decimals: 0}
    - {key: missing, group: Basis, label: Missing, decimals: 0}
    - {key: match, group: Grade, label: Match, decimals: 0}
    - {key: close, group: Grade, label: Close, decimals: 0}
    - {key: differs, group: Grade, label: Differs, decimals: 0}

tolerances:
  title: The largest gap that matches, and that is close
  note: >-
    Half a unit of the last printed digit is added to each. Standard errors are the published ones, but for
    those that are too small, and percentages are of the published value.
  columns:
    - {key: kind, label: Kind of number}
    - {key: match, label: Match}
    - {key: close, label: Close}
    - {key: graded, label: Graded, decimals: 0}

files:
  title: The input files
  note: >-
    {% if rows|length == config.report.files_listed %}The list stops after {{ rows|length }} rows.{% endif %}
    <code>data/manifest.csv</code> has every input, whole checksums,
    and each day that was filled or dropped.
  small: true
  columns:
    - {key: file, label: File, width: 0.25}
    - {key: role, label: Use, width: 0.12}
    - {key: rows, label: Rows, decimals: 0}
    - {key: first, label: First}
    - {key: last, label: Last}
    - {key: sha256, label: Checksum}
    - {key: notes, label: Notes, width: 0.25}

attrition:
  title: Quotes removed by each step of the selection
  note: <code>data/attrition.csv</code> has these counts by year.
  columns:
    - {key: step, label: Step}
    - {key: removed, label: Removed, decimals: 0}
    - {key: left, label: Left, decimals: 0}

settings:
  title: The settings that differ from their defaults
  note: >-
    {% if not (rows|map(attribute="value")|join).isascii() %}In the PDF, a letter that its fonts lack stands as its
    Unicode code point.{% endif %}
  columns:
    - {key: setting, label: Setting, width: 0.36}
    - {key: value, label: Value, width: 0.6}

main_claims:
  title: The paper's main claims, and all that fail or that a proxy disagrees with
  note: &claims_note >-
    Our wording, with the place in the paper in parentheses. A proxy gets no verdict; its column says whether it agrees.
    {% for row in rows|selectattr("needs", "defined")|unique(attribute="need") %}
    {{ "To be judged, a statement needs:" if loop.first }} ({{ row.need }}) {{ row.needs }}{{ "." if loop.last else ";" }}
    {% endfor %}
  heading_by: group
  small: true
  columns: &claims_columns
    - {key: statement, label: Statement, width: 0.38}
    - {key: measure, label: Measure, width: 0.24}
    - {key: printed, label: Paper, width: 0.09, muted: true}
    - {key: shown, label: Ours, width: 0.06}
    - {key: verdict, label: Verdict, width: 0.08, names: {fails: <b>fails</b>}}
    - {key: proxy, label: The proxy, width: 0.08, names: {disagrees: <b>disagrees</b>}}

other_claims:
  title: The paper's other claims
  note: *claims_note
  heading_by: group
  small: true
  columns: *claims_columns

formulas:
  title: The published simulation study, by formula
  note: >-
    Sizes and gaps are in percent of implied volatility. The last count is of the cells that a printed zero would match.
  columns:
    - {key: formula, label: Formula}
    - {key: published_size, group: Mean absolute cell, label: Paper, decimals: 3}
    - {key: our_size, group: Mean absolute cell, label: Ours, decimals: 3}
    - {key: mean_gap, label: Mean gap, decimals: 3}
    - {key: cells, group: Cells, label: All, decimals: 0}
    - {key: match, group: Cells, label: Match, decimals: 0}
    - {key: close, group: Cells, label: Close, decimals: 0}
    - {key: differs, group: Cells, label: Differ, decimals: 0}
    - {key: zero_matches, group: Cells, label: Zero matches, decimals: 0}

standard_errors:
  title: The standard error of λ, and the least that the sample allows
  note: >-
    {% if rows|selectattr("bound", "known")|list %}The bound filters real returns at each fit's published values, so
    it needs no options. The robust bound does not assume normal shocks.{% endif %}
    {% if rows|selectattr("simulated", "known")|list %}The simulated value is the standard deviation of the estimate over
    samples drawn from the model, with all else known.{% endif %}
  columns:
    - {key: model, label: Fit}
    - {key: published, label: Published, decimals: 3, muted: true}
    - {key: bound, label: Bound, decimals: 3}
    - {key: robust, label: Robust bound, decimals: 3}
    - {key: simulated, label: Simulated, decimals: 3, marked: false}
    - {key: ours, label: Our sandwich, decimals: 3}
    - {key: too_small, label: Too small, names: {true: "yes", false: "no"}}

choices:
  title: The conventions that the paper leaves open
  note: >-
    {% if facts.choices.rows|selectattr("after_seeing")|list %}† Chosen after seeing the published values.{% endif %}
    Each name has its setting below it. The effect of an alternative, where measured, is in italics; for
    estimation it is that on DHNG.
  heading_by: topic
  small: true
  columns:
    - {key: name, label: Convention, width: 0.27}
    - {key: used, label: This run, width: 0.14}
    - {key: alternatives, label: Alternatives, width: 0.16}
    - {key: reason, label: "Reason, and effect", width: 0.39}

definitions:
  title: The regressions under other definitions
  note: >-
    Each row repeats one regression of {{ ref("table_6") }}. The definition that we use is in bold. ρ(<m>1</m>) is the first
    autocorrelation of the residuals. {% set premium = papers and facts.choices.rows|find(setting="regressions.premium") %}
    {%- if premium %}On our premium: {{ premium.reason }}{% endif %}{% if rows|selectattr("correlation", "defined")|selectattr("correlation")|list %}
    The correlation is with the dispersion of unemployment forecasts.{% endif %}
  heading_by: name
  columns:
    - {key: label, label: Definition, width: 0.5}
    - {key: coefficient, label: Coefficient, decimals: 3}
    - {key: se, label: s.e., decimals: 3}
    - {key: r2, label: <i>R</i><sup>2</sup>, decimals: 3}
    - {key: rho1, label: ρ(1), decimals: 3}
    - {key: correlation, label: Correlation, decimals: 3}

duels:
  title: DHNG, CHNG and the best simple rival
  note: >-
    RMSEs of log volatility, in percent. The bias is the mean of market less DHNG. “Repeated” contracts also have a
    quote the day before. A positive Diebold-Mariano statistic, <i>t</i>, favours DHNG, and uses the prices that both
    forecast. The last column adds DHNG's predicted change to yesterday's quote. A model, and a regression, see the day's
    return but not its prices.{% if papers and rows|where(basis="proxy") %} No options here are the paper's own.{% endif %}
  heading_by: heading
  small: true
  columns:
    - {key: prices, label: Prices, names: {vix: "{{ vix }}", selected: Selected, all: All quotes, repeated: Repeated}}
    - {key: window, label: Sample, names: {in: in, out: out, after: after its end}}
    - {key: count, label: Count, decimals: 0, marked: false}
    - {key: chng, label: CHNG, decimals: 2, marked: false}
    - {key: dhng, label: DHNG, decimals: 2, marked: false}
    - {key: bias, label: Bias, decimals: 2, marked: false}
    - {key: benchmark, group: Best simple rival, label: Rule}
    - {key: benchmark_rmse, group: Best simple rival, label: RMSE, decimals: 2, marked: false}
    - {key: statistic, group: Best simple rival, label: <i>t</i>, decimals: 1, marked: false}
    - {key: with_change, label: With change, decimals: 2, marked: false}

all_rivals:
  title: DHNG against every rival
  note: >-
    RMSEs of log volatility and mean errors, market less forecast, in percent, on the prices that both forecast. A
    positive statistic favours DHNG. Its variance is that of {{ cite("newey_west") }}, with the lags shown.
  heading_by: heading
  small: true
  columns:
    - {key: benchmark, label: Rival}
    - {key: count, label: Count, decimals: 0}
    - {key: model_rmse, group: RMSE, label: DHNG, decimals: 2}
    - {key: benchmark_rmse, group: RMSE, label: Rival, decimals: 2}
    - {key: model_bias, group: Bias, label: DHNG, decimals: 2}
    - {key: benchmark_bias, group: Bias, label: Rival, decimals: 2}
    - {key: statistic, label: Statistic, decimals: 2}
    - {key: p_value, label: p-value, decimals: 3}
    - {key: lags, label: Lags, decimals: 0}

hedging:
  title: A day's hedging error, out of sample
  note: >-
    The mean squared error over that of Black's delta, for {{ rows[0].count|thousands }} options from {{ rows[0].first }} to
    {{ rows[0].last }}. A negative statistic favours the hedge. We added the two rolling forms of the model's correction
    after seeing the other results.
  columns:
    - {key: benchmark, label: Hedge, width: 0.6}
    - {key: ratio, label: Ratio, decimals: 2}
    - {key: statistic, label: Statistic, decimals: 2}
    - {key: p_value, label: p-value, decimals: 3}

eta_level:
  title: The level of η under each fit of DHNG
  note: >-
    All are in sample. E[η] is the long-run mean, and the next two are means of the filtered path, the second weighted
    by <m>h</m>. The change in log-likelihood is from the fit to these options.
    {% if rows|where(basis="proxy") %}Those options are a proxy for the paper's.{% endif %}
  small: true
  columns:
    - {key: label, label: ""}
    - {key: omega, label: ω (×10<sup>−6</sup>), decimals: 2, scale: 1000000, marked: false}
    - {key: beta, label: β, decimals: 3, marked: false}
    - {key: gamma, label: γ, decimals: 0, marked: false}
    - {key: eta, label: "E[η]", decimals: 2, marked: false}
    - {key: eta_se, label: s.e., decimals: 2, marked: false}
    - {key: path_mean, label: Path, decimals: 2, marked: false}
    - {key: weighted_mean, label: Weighted, decimals: 2, marked: false}
    - {key: rmse, label: RMSE, decimals: 2, marked: false}
    - {key: loglik_change, label: Change in ℓ, decimals: 0, marked: false}

published_options:
  title: Pricing errors in logs at the published estimates, with nothing fitted
  note: The paper omits ω, so we infer it from the published likelihood of returns.
  columns:
    - {key: label, label: ""}
    - {key: value.chng_opt, group: "CHNG[Opt]", label: Ours, decimals: 2}
    - {key: published.chng_opt, group: "CHNG[Opt]", label: Paper, decimals: 2, muted: true}
    - {key: value.dhng_opt, group: "DHNG[Opt]", label: Ours, decimals: 2}
    - {key: published.dhng_opt, group: "DHNG[Opt]", label: Paper, decimals: 2, muted: true}

published_chng:
  title: CHNG[Opt] at its published values, on real returns and the real {{ vix }}
  note: The intercept ω, which the paper does not report, is taken to be zero.
  columns:
    - {key: "label", label: ""}
    - {key: value.rmse_log, group: "RMSE of the {{ vix }}", label: In logs (%), decimals: 2}
    - {key: value.rmse_level, group: "RMSE of the {{ vix }}", label: In levels, decimals: 2}
    - {key: value.loglik_r, group: Log-likelihood, label: ℓ(R), decimals: 0}
    - {key: value.loglik_vix, group: Log-likelihood, label: "ℓ({{ vix }})", decimals: 0}

risk_neutral:
  title: The risk-neutral law of returns, from option prices and from the fits to the {{ vix }}
  note: >-
    All are of the log return over the horizon. A fall or a rise is one of {{ facts.figure_risk_neutral.move|thousands }}% or
    more. The correlations are over time, with the market's value.
  heading_by: source
  headings:
    skew: Cboe's SKEW index, one month
    sp6m: The Minneapolis Fed's densities, six months
    sp12m: The Minneapolis Fed's densities, one year
  columns:
    - key: measure
      label: Measure
      names: {sd: Standard deviation (%), skewness: Skewness, fall: Chance of a fall (%), rise: Chance of a rise (%)}
    - {key: first, label: From}
    - {key: dates, label: Dates, decimals: 0}
    - {key: market, group: Mean, label: Market, decimals: 2}
    - {key: "value.CHNG[{{ vix }}]", group: Mean, label: CHNG, decimals: 2}
    - {key: "value.DHNG[{{ vix }}]", group: Mean, label: DHNG, decimals: 2}
    - {key: "correlation.CHNG[{{ vix }}]", group: Correlation, label: CHNG, decimals: 2}
    - {key: "correlation.DHNG[{{ vix }}]", group: Correlation, label: DHNG, decimals: 2}

arma:
  title: DHNG with other processes for log η
  note: >-
    The gain and its p-value are those of a likelihood-ratio test against the first row. A lower BIC is better.
    The autocorrelation is the first of the daily mean pricing error.
  heading_by: prices
  columns:
    - {key: order, label: Process}
    - {key: parameters, label: Parameters, decimals: 0}
    - {key: loglik, label: Log-likelihood, decimals: 1}
    - {key: gain, label: Gain, decimals: 1}
    - {key: p_value, label: p-value, decimals: 3}
    - {key: bic, label: BIC, decimals: 1}
    - {key: rmse, label: RMSE, decimals: 2}
    - {key: autocorrelation, label: Autocorrelation, decimals: 3}

forecast_intervals:
  title: Forecast intervals for the {{ vix }}, after the sample
  note: >-
    The percentages of outcomes inside each interval, with a standard error that allows for overlap, and above it.
    Widths are means, in points of the {{ vix }}. The intervals take the parameters as known and the shocks as normal.
  heading_by: model
  columns:
    - {key: horizon, label: Days ahead, decimals: 0, marked: false}
    - {key: forecasts, label: Forecasts, decimals: 0}

term_fit:
  title: DHNG fitted to one volatility index, and to all together
  note: RMSEs are of log errors, in percent. Those of the joint fit are all in sample.
  columns:
    - {key: fit, label: Fitted to}
    - {key: lambda, label: λ, decimals: 2}
    - {key: persistence_p, label: π<sup>ℙ</sup>, decimals: 3}
    - {key: eta, label: "E[η]", decimals: 3}
    - {key: phi, label: φ, decimals: 3}
    - {key: sigma, label: σ, decimals: 3}
    - {key: sigma_e, label: σ<sub><i>e</i></sub>, decimals: 3}
    - {key: rho, label: ρ, decimals: 3}

laguerre:
  title: The error of the Gauss-Laguerre rule, at the low η
  note: >-
    In percent of implied volatility, against a converged integral, over the deltas of {{ ref("table_1") }}.
    <code>frames/laguerre.csv</code> has the other starting values.
  group_by: h_multiple
  columns:
    - {key: volatility, label: Starting volatility (%), decimals: 1}
    - {key: days, label: Trading days, decimals: 0}
    - {key: mean_error, label: Mean error, decimals: 3}
    - {key: largest_error, label: Largest error, decimals: 3}

leads:
  title: A check of the simulation study's conventions
  note: >-
    Root mean square gaps to the published differences between two formulas' cells, which have no simulation noise.
    The last row fits φ, σ and ω to them, and does not enter {{ ref("table_1") }}.
  columns:
    - {key: label, label: Conventions}
    - {key: phi, label: φ, decimals: 5}
    - {key: sigma, label: σ, decimals: 5}
    - {key: mean_eta, label: "E[η]", decimals: 4}
    - {key: rms, label: Gap, decimals: 4}

term_structure:
  title: The fits to the {{ vix }} against indices of other horizons
  note: >-
    Errors are the log of the index over the model's value, in percent. The flat curve takes the previous
    day's {{ vix }}, the last that the models have seen, for every horizon.
  group_by: index
  columns:
    - {key: index, label: Index}
    - {key: horizon, label: Trading days, decimals: 0}
    - {key: model, label: Model}
    - {key: first, label: From}
    - {key: days, label: Days, decimals: 0}
    - {key: rmse, label: RMSE, decimals: 2}
    - {key: bias, label: Mean error, decimals: 2}
    - {key: correlation, label: Correlation, decimals: 3}

conventions:
  title: The fits to the {{ vix }}, with one convention changed at a time
  note: >-
    Each row is estimated afresh, but for the restarted filter. The last column is out of sample.
    A likelihood with other returns or other days is not comparable with the baseline's.
  heading_by: model
  columns:
    - {key: label, label: Convention}
    - {key: lambda, label: λ, decimals: 2}
    - {key: omega, label: ω (×10<sup>−6</sup>), decimals: 2, scale: 1000000}
    - {key: zeta, label: ζ, decimals: 3}
    - {key: eta, label: "E[η]", decimals: 3}
    - {key: phi, label: φ, decimals: 3}
    - {key: sigma, label: σ, decimals: 3}
    - {key: loglik, label: ℓ, decimals: 0}
    - {key: loglik_change, label: Change in ℓ, decimals: 1, signed: true}
    - {key: rmse, label: RMSE, decimals: 2}
    - {key: rmse_out, label: Later, decimals: 2}

option_conventions:
  title: The fits to options, with another score or integration rule
  note: >-
    The estimates stay as they are, and only the filter is run again. The last column is the root mean square
    change in log η, in percent.
  group_by: model
  columns:
    - {key: model, label: Model}
    - {key: label, label: Convention}
    - {key: loglik_options, label: ℓ(Opt), decimals: 0}
    - {key: rmse, label: RMSE, decimals: 3}
    - {key: eta_shift, label: Change in η, decimals: 2}

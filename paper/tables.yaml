# The layouts of the paper's tables. Rows and columns have the keys of config/published.csv.
# Titles, labels and notes are Jinja over the config, in the HTML subset of dhng.report.markup. A table may be
# pasted into another document, so its note names no other table.
#
# Of a table:
#   days             for some rows, the words that introduce the days behind them
#   errors_below     each row is followed by its standard errors
#   long             it may run over several pages
#   small_beyond     with more columns of numbers than this, it is set in 8-point type
#   sideways_beyond  with more than this, it is turned sideways in its own file
#   published_stars  the number of stars that the paper prints in each column
# Of a panel:
#   note             joins the table's note, unless the panel is left out
#   most_columns     with more columns of numbers than this, it is printed in parts
#   stub_width       the share of the line in which the labels of its rows wrap
# Of a column:
#   name             what the note calls it
#   digits           asks for more decimals where the numbers are small
# Of a block:
#   rows             a key with a * stands for the run's rows that no other key names
#   word             is printed in every column
#   by_sample        its rows are repeated for each sample that the fits use

table_1:
  title: Errors of the three pricing formulas
  note: >-
    Each entry is 100 times the log of a formula's implied volatility over that of the simulated price, for a call
    with the delta, the days to maturity (DTM) and the starting η shown. The formulas of CHNG, Auxiliary and DHNG
    are of order zero, one and two. MAE and ME are a column's mean absolute error and mean error. The simulation has
    {{ config.simulation.table.paths|thousands }} paths for each starting η.
    {%- if config.simulation.table.strikes == "implied" %} Deltas are computed at the implied volatility of the simulated price.
    {%- else %} Deltas are computed at the first day's risk-neutral variance.{% endif %}
    {%- if config.simulation.table.rate_days != 252 %} The simulation accrues interest of
    {{ config.simulation.table.rate|percent }}/{{ config.simulation.table.rate_days|thousands }} per trading day, but implied
    volatilities are computed with {{ config.simulation.table.rate|percent }}/252 per day.{% endif %}
  decimals: 2
  small_beyond: 8
  sideways_beyond: 8
  panels:
    - stubs: [Delta, DTM]
      columns:
        - {group: Low η, label: CHNG, key: low_chng}
        - {group: Low η, label: Auxiliary, key: low_auxiliary}
        - {group: Low η, label: DHNG, key: low_dhng}
        - {group: Mean η, label: Auxiliary, key: mean_auxiliary}
        - {group: Mean η, label: DHNG, key: mean_dhng}
        - {group: High η, label: CHNG, key: high_chng}
        - {group: High η, label: Auxiliary, key: high_auxiliary}
        - {group: High η, label: DHNG, key: high_dhng}
      blocks:
        - rows:
            delta0.3_dtm30: ["", "30"]
            delta0.3_dtm60: ["", "60"]
            delta0.3_dtm90: ["0.3", "90"]
            delta0.3_dtm120: ["", "120"]
            delta0.3_dtm150: ["", "150"]
        - rows:
            delta0.4_dtm30: ["", "30"]
            delta0.4_dtm60: ["", "60"]
            delta0.4_dtm90: ["0.4", "90"]
            delta0.4_dtm120: ["", "120"]
            delta0.4_dtm150: ["", "150"]
        - rows:
            delta0.5_dtm30: ["", "30"]
            delta0.5_dtm60: ["", "60"]
            delta0.5_dtm90: ["0.5", "90"]
            delta0.5_dtm120: ["", "120"]
            delta0.5_dtm150: ["", "150"]
        - rows:
            delta0.6_dtm30: ["", "30"]
            delta0.6_dtm60: ["", "60"]
            delta0.6_dtm90: ["0.6", "90"]
            delta0.6_dtm120: ["", "120"]
            delta0.6_dtm150: ["", "150"]
        - rows:
            delta0.7_dtm30: ["", "30"]
            delta0.7_dtm60: ["", "60"]
            delta0.7_dtm90: ["0.7", "90"]
            delta0.7_dtm120: ["", "120"]
            delta0.7_dtm150: ["", "150"]
        - rows: {mae: [MAE, ""], me: [ME, ""]}

table_2:
  title: Summary statistics
  note: >-
    Returns are daily log {{ config.summary.returns }} returns, and their mean and standard deviation are annualised.
  days:
    returns: The returns run from
    all: The options run from
  decimals: 2
  small_beyond: 8
  panels:
    - title: "A: {{ market.name }} returns{% if market.has_vix %} and the {{ vix }}{% endif %}"
      columns:
        - {label: Mean (%), key: mean}
        - {label: Std. (%), key: std}
        - {label: Skewness, key: skewness}
        - {label: Kurtosis, key: kurtosis}
        - {label: Days, key: count, decimals: 0}
      blocks:
        - rows: {returns: Returns, vix: "{{ vix }}"}
    - title: "B: Options"
      note: Puts are converted to calls by put-call parity. DTM is the number of calendar days to maturity.
      columns:
        - {label: Implied volatility (%), key: implied_vol}
        - {label: "Mean price{{ ' ($)' if market.is_papers }}", key: price, digits: 3}
        - {label: Options, key: count, decimals: 0}
      blocks:
        - rows: {all: All options}
        - &by_delta
          heading: By moneyness
          rows:
            delta_lt0.3: Delta &lt; 0.3
            delta_0.3-0.4: 0.3 ≤ Delta &lt; 0.4
            delta_0.4-0.5: 0.4 ≤ Delta &lt; 0.5
            delta_0.5-0.6: 0.5 ≤ Delta &lt; 0.6
            delta_0.6-0.7: 0.6 ≤ Delta &lt; 0.7
            delta_ge0.7: 0.7 ≤ Delta
        - &by_maturity
          heading: By maturity
          rows:
            dtm_lt30: DTM &lt; 30
            dtm_30-60: 30 ≤ DTM &lt; 60
            dtm_60-90: 60 ≤ DTM &lt; 90
            dtm_90-120: 90 ≤ DTM &lt; 120
            dtm_120-150: 120 ≤ DTM &lt; 150
            dtm_ge150: 150 ≤ DTM
        - &by_vix
          heading: By the level of the {{ vix }}
          rows:
            vix_lt15: "{{ vix }} &lt; 15"
            vix_15-20: "15 ≤ {{ vix }} &lt; 20"
            vix_20-25: "20 ≤ {{ vix }} &lt; 25"
            vix_25-30: "25 ≤ {{ vix }} &lt; 30"
            vix_30-35: "30 ≤ {{ vix }} &lt; 35"
            vix_ge35: "35 ≤ {{ vix }}"

table_3:
  title: Joint estimates
  note: >-
    Each model is fitted by maximum likelihood to the returns and to the prices named in brackets, where Opt means
    options. Robust standard errors are in parentheses. The rows for π give the
    persistence of the variance under the physical and the risk-neutral law. The log-likelihoods are those of the
    returns (R), of the prices, and of both. Bold marks our largest in each row, and no row mixes samples.
    {%- if market.has_vix %} An italic likelihood includes prices to which the model was not fitted.{% endif %}
    {%- if compare %} A published likelihood is shown only if it covers the same days as ours.{% endif %}
  days: &days_of_fits
    lambda: The sample runs from
  decimals: 3
  errors_below: true
  long: true
  small_beyond: 6
  panels:
    - columns: &four_fits
        - {group: CHNG, label: "[{{ vix }}]", name: "CHNG[{{ vix }}]", key: chng_vix}
        - {group: CHNG, label: "[Opt]", name: "CHNG[Opt]", key: chng_opt}
        - {group: DHNG, label: "[{{ vix }}]", name: "DHNG[{{ vix }}]", key: dhng_vix}
        - {group: DHNG, label: "[Opt]", name: "DHNG[Opt]", key: dhng_opt}
      blocks:
        - &garch
          rows:
            lambda: λ
            omega: ω (×10<sup>−6</sup>)
            beta: β
            alpha_1e6: α (×10<sup>−6</sup>)
            gamma: γ
        - &ratio
          rows:
            zeta: ζ
            phi: φ
            phi_*: φ<sub>{lag}</sub>
            theta_*: θ<sub>{lag}</sub>
            sigma: σ
        - &errors
          rows:
            rho: ρ
            sigma_e: σ<sub><i>e</i></sub>
            nu: ν
            closed_day_weight: Closed day
            "*": "{name}"
        - &derived
          rows:
            eta: η, E[η]
            score_variance: var(<i>s</i>)
            persistence_p: π<sup>ℙ</sup>
            persistence_q: π<sup>ℚ</sup>
        - heading: Log-likelihoods
          by_sample: true
          bold_largest: true
          decimals: 0
          rows: &likelihoods
            loglik_r: ℓ(R)
            loglik_vix: ℓ({{ vix }})
            loglik_opt: ℓ(Opt)
            loglik_r_vix: ℓ(R, {{ vix }})
            loglik_r_opt: ℓ(R, Opt)

table_4:
  title: Pricing errors in logs, in sample
  note: >-
    Each entry is 100 times the root mean square error (RMSE) of log volatility. The brackets name the prices to
    which a model is fitted, where Opt means options. DTM is the number of calendar days to maturity.
  days: &days_scored
    vix: The {{ vix }} is scored from
    all: Options are scored from
  decimals: 2
  panels: &pricing_errors
    - columns: *four_fits
      blocks: &partitions
        - rows: {vix: "{{ vix }}", all: All options}
        - *by_delta
        - *by_maturity
        - *by_vix

table_5:
  title: Pricing errors in logs, out of sample
  note: >-
    Each entry is 100 times the root mean square error (RMSE) of log volatility. Each model is estimated once, on the
    days up to {{ config.sample.split }}, from the prices named in brackets, where Opt means options. DTM is the number
    of calendar days to maturity.
  days: *days_scored
  decimals: 2
  panels: *pricing_errors

table_6:
  title: The variance risk ratio and the economy
  note: >-
    Each column regresses the log of the month's mean η on the variables shown, a constant, and other financial and
    macroeconomic controls. Newey-West standard errors are in parentheses. *, ** and *** mark significance at 10%, 5%
    and 1%. ρ(1) is the first autocorrelation of the residuals.
  days: &months_used
    r2: The months run from
  decimals: 3
  errors_below: true
  long: true
  small_beyond: 0
  sideways_beyond: 6
  published_stars: &stars
    sentiment: "-3------3"
    dispersion_unemp: "--3-----0"
    dispersion_gdp: "---3----0"
    policy_uncertainty: "----3---3"
    survey_uncertainty: "-----3--3"
    economic_uncertainty: "------3-0"
    variance_risk_premium: "-------33"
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
  panels:
    - most_columns: 10
      stub_width: 0.22
      blocks:
        - &core
          rows:
            sentiment: Sentiment
            dispersion_unemp: Dispersion, unemployment
            dispersion_gdp: Dispersion, GDP
            policy_uncertainty: Policy uncertainty
            survey_uncertainty: Survey uncertainty
            economic_uncertainty: Economic uncertainty
            variance_risk_premium: Variance risk premium
            extra_*: "{name}"
        - &controls
          rows:
            market_volatility: Market volatility
            default_yield_spread: Default yield spread
            default_return_spread: Default return spread
            long_term_yield: Long-term yield
            dividend_price: Dividend-price ratio
            term_spread: Term spread
        - word: "Yes"
          rows: {other_controls: Other controls}
        - rows: {r2: <i>R</i><sup>2</sup>, rho1: ρ(1)}

table_s1:
  title: Pricing errors in levels, in sample
  note: >-
    Each entry is the root mean square error (RMSE) of volatility, in percentage points. The brackets name the prices
    to which a model is fitted, where Opt means options. DTM is the number of calendar days to maturity.
  days: *days_scored
  decimals: 3
  panels: *pricing_errors

table_s2:
  title: Pricing errors in levels, out of sample
  note: >-
    Each entry is the root mean square error (RMSE) of volatility, in percentage points. Each model is estimated once,
    on the days up to {{ config.sample.split }}, from the prices named in brackets, where Opt means options. DTM is the
    number of calendar days to maturity.
  days: *days_scored
  decimals: 3
  panels: *pricing_errors

table_s3:
  title: Estimates with first-order and second-order prices
  note: >-
    Both models are fitted by maximum likelihood to returns and options. Auxiliary prices the options to first order,
    and DHNG to second order. Robust standard errors are in parentheses. The rows for π give the persistence of the
    variance under the physical and the risk-neutral law. The log-likelihoods are those of the returns (R), of the
    prices, and of both.
    {%- if market.has_vix %} An italic likelihood includes the {{ vix }}, to which the model was not fitted.{% endif %}
    {%- if compare %} A published likelihood is shown only if it covers the same days as ours.{% endif %}
  days: *days_of_fits
  decimals: 3
  errors_below: true
  long: true
  panels:
    - columns:
        - {label: "Auxiliary[Opt]", key: auxiliary_opt}
        - {label: "DHNG[Opt]", key: dhng_opt}
      blocks:
        - *garch
        - *ratio
        - *errors
        - *derived
        - {heading: Log-likelihoods, decimals: 0, rows: *likelihoods}

table_s4:
  title: Pricing errors with first-order and second-order prices
  note: >-
    Each entry is a root mean square error (RMSE), either of 100 times log volatility or of volatility in percentage
    points. Both models are fitted to returns and options. Auxiliary prices the options to first order, and DHNG to
    second order. DTM is the number of calendar days to maturity.
  days: *days_scored
  decimals: 3
  panels:
    - columns:
        - {group: Errors in logs, label: Auxiliary, key: log_auxiliary, decimals: 2}
        - {group: Errors in logs, label: DHNG, key: log_dhng, decimals: 2}
        - {group: Errors in levels, label: Auxiliary, key: level_auxiliary}
        - {group: Errors in levels, label: DHNG, key: level_dhng}
      blocks: *partitions

table_s5:
  title: The variance risk ratio and the economy, with every control
  note: >-
    Each column regresses the log of the month's mean η on a constant and the variables shown. Newey-West standard
    errors are in parentheses. *, ** and *** mark significance at 10%, 5% and 1%.
  days: *months_used
  decimals: 3
  errors_below: true
  long: true
  small_beyond: 0
  sideways_beyond: 6
  published_stars: *stars
  panels:
    - most_columns: 10
      stub_width: 0.22
      blocks:
        - *core
        - *controls
        - rows:
            earnings_price: Earnings-price ratio
            book_to_market: Book-to-market ratio
            net_equity_expansion: Net equity expansion
            long_term_return: Long-term return
            inflation: Inflation
            recession: Recession
            industrial_production: Industrial production
            employment: Employment
            durables: Durables
            nondurables: Nondurables
            services: Services
        - rows: {r2: <i>R</i><sup>2</sup>}

table_holdout:
  title: Pricing errors in logs, on held-out options
  note: >-
    Each error is 100 times the root mean square error (RMSE) of log implied volatility. The models are fitted to
    returns and the {{ vix }} up to {{ config.sample.split }}, and never see these options. DTM is the number of calendar
    days to maturity.
    {%- for source in holdout.sources %} The options of {{ source.source }} run from {{ source.first }} to
    {{ source.last }}.{% endfor %}
  decimals: 2
  panels:
    - columns:  # for each source of prices
        - {label: Options, key: count, decimals: 0}
        - {label: CHNG, key: chng_vix}
        - {label: DHNG, key: dhng_vix}
      blocks:
        - rows: {all: All options}
        - *by_delta
        - *by_maturity
        - *by_vix

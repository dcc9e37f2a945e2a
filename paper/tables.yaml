# The layout of the paper's tables. Rows and columns have the keys of config/published.csv.
# Titles, labels and notes are Jinja over the config, in the HTML subset of dhng.report.markup.
#   decimals            of a table, a panel or a column; `digits` asks for more where the numbers are small
#   errors_below        each row is followed by its standard errors
#   note                of a panel joins that of the table, unless the panel is left out
#   dense               in small type
#   compared_per_panel  the most columns of a panel when the published numbers stand beside ours
#   marks_as            the table whose legend need not be repeated, if this one's is the same

table_1:
  title: Errors of the three approximations, in log implied volatility
  note: >-
    100 times the log of each formula's implied volatility over that of the simulated price, by delta,
    days to maturity (DTM) and the starting η. Each starting value has {{ simulation.table.paths|thousands }}
    paths{% if not compare %}, and s.e. is the Monte Carlo standard error of the entries to its left{% endif %}.
    Each strike has its delta at {{ "the true price's implied volatility" if simulation.table.strikes == "implied" else "the first day's risk-neutral variance" }}.
    {% if simulation.table.rate_days != 252 %}Prices earn {{ simulation.table.rate|percent(0) }} over
    {{ simulation.table.rate_days }} steps, and are inverted at that rate over 252.{% endif %}
    MAE and ME are the mean absolute error and the mean error.
    {%- if simulation.parameters == "published" %} The parameters are the published DHNG[Opt] values, with an ω
    inferred from the published likelihood of returns.{% endif %}
  decimals: 2
  dense: true
  panels:
    - stubs: [Delta, DTM]
      columns:
        - {group: Low η, label: CHNG, key: low_chng}
        - {group: Low η, label: Auxiliary, key: low_auxiliary}
        - {group: Low η, label: DHNG, key: low_dhng}
        - {group: Low η, label: s.e., decimals: 3, errors_of: [low_chng, low_auxiliary, low_dhng]}
        - {group: Mean η, label: Auxiliary, key: mean_auxiliary}
        - {group: Mean η, label: DHNG, key: mean_dhng}
        - {group: Mean η, label: s.e., decimals: 3, errors_of: [mean_auxiliary, mean_dhng]}
        - {group: High η, label: CHNG, key: high_chng}
        - {group: High η, label: Auxiliary, key: high_auxiliary}
        - {group: High η, label: DHNG, key: high_dhng}
        - {group: High η, label: s.e., decimals: 3, errors_of: [high_chng, high_auxiliary, high_dhng]}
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
    The sample is {{ spans.get("mean") or sample.start ~ " to " ~ sample.end }}. Returns are daily log
    {{ summary.returns }} returns, with an annual mean and standard deviation.
  decimals: 2
  panels:
    - title: "{{ market.name }} returns{% if has_vix %} and the {{ vix }}{% endif %}"
      columns:
        - {label: Mean (%), key: mean}
        - {label: Std. (%), key: std}
        - {label: Skewness, key: skewness}
        - {label: Kurtosis, key: kurtosis}
        - {label: Days, key: count, decimals: 0}
      blocks:
        - rows: {returns: Returns, vix: "{{ vix }}"}
    - title: Options
      note: An option's price is that of a call, with puts converted by parity. DTM is calendar days to maturity.
      columns:
        - {label: Implied volatility (%), key: implied_vol}
        - {label: "Mean price{{ ' ($)' if papers }}", key: price, digits: 3}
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
    Maximum likelihood on returns and the prices named in brackets
    {%- set index, options = spans.get("dhng_vix") or spans.get("chng_vix"), spans.get("dhng_opt") or spans.get("chng_opt") %}
    {%- if index and options and index != options %}, {{ index }} for the {{ vix }} and {{ options }} for options
    {%- elif index or options %}, {{ index or options }}{% endif %}.
    Sandwich standard errors{{ " that allow for autocorrelation" if estimation.standard_errors == "hac" }} are in
    parentheses. π is the persistence of variance under each measure.
    Bold marks our largest likelihood in a row, among those on the same days and the same kind of data.
    {%- if has_vix %} An italic likelihood includes prices that the fit did not see.{% endif %}
  decimals: 3
  errors_below: true
  panels:
    - columns: &four_fits
        - {label: "CHNG[{{ vix }}]", key: chng_vix}
        - {label: "CHNG[Opt]", key: chng_opt}
        - {label: "DHNG[{{ vix }}]", key: dhng_vix}
        - {label: "DHNG[Opt]", key: dhng_opt}
      blocks: &estimates
        - rows:
            lambda: λ
            omega: ω (×10<sup>−6</sup>)
            beta: β
            alpha_1e6: α (×10<sup>−6</sup>)
            gamma: γ
        - rows:
            zeta: ζ
            phi: φ
            "phi_{lag}": φ<sub>{lag}</sub>
            "theta_{lag}": θ<sub>{lag}</sub>
            sigma: σ
        - rows: {rho: ρ, sigma_e: σ<sub><i>e</i></sub>}
        - rows:
            eta: η, E[η]
            score_variance: var(<i>s</i>)
            persistence_p: π<sup>ℙ</sup>
            persistence_q: π<sup>ℚ</sup>
    - title: Log-likelihoods
      decimals: 0
      columns: *four_fits
      blocks: &likelihoods
        - rows:
            loglik_r: ℓ(R)
            loglik_vix: ℓ({{ vix }})
            loglik_opt: ℓ(Opt)
            loglik_r_vix: ℓ(R, {{ vix }})
            loglik_r_opt: ℓ(R, Opt)

table_4:
  title: Pricing errors in logs, in sample
  note: >-
    100 times the root mean square error (RMSE) of log volatility, for the fits of Table 3.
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
    As Table 4, for the days after {{ sample.split }} and up to {{ sample.end }}. Each model is estimated once,
    on the days before them.
  decimals: 2
  marks_as: table_4
  panels: *pricing_errors

table_6:
  title: The variance risk ratio and the economy
  note: >-
    Monthly regressions of the log of the month's mean η. Each also has the further controls of Table S.5.
    Newey-West standard errors are in parentheses. Stars count the levels that our p-value is below
    ({{ report.star_levels|map("percent")|listed }}). ρ(1) is the first autocorrelation of the residuals.
  decimals: 3
  errors_below: true
  dense: true
  panels:
    - compared_per_panel: 5
      columns: &regressions
        - {label: "(1)", key: "(1)"}
        - {label: "(2)", key: "(2)"}
        - {label: "(3)", key: "(3)"}
        - {label: "(4)", key: "(4)"}
        - {label: "(5)", key: "(5)"}
        - {label: "(6)", key: "(6)"}
        - {label: "(7)", key: "(7)"}
        - {label: "(8)", key: "(8)"}
        - {label: "(9)", key: "(9)"}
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
        - &controls
          rows:
            market_volatility: Market volatility
            default_yield_spread: Default yield spread
            default_return_spread: Default return spread
            long_term_yield: Long-term yield
            dividend_price: Dividend-price ratio
            term_spread: Term spread
        - rows: {r2: <i>R</i><sup>2</sup>, rho1: ρ(1), months: Months}

table_s1:
  title: Pricing errors in levels, in sample
  note: As Table 4, with errors in percentage points of volatility.
  decimals: 3
  marks_as: table_4
  panels: *pricing_errors

table_s2:
  title: Pricing errors in levels, out of sample
  note: As Table 5, with errors in percentage points of volatility.
  decimals: 3
  marks_as: table_5
  panels: *pricing_errors

table_s3:
  title: Estimates with first- and second-order prices
  note: As Table 3, for options priced to first order (Auxiliary) and to second order (DHNG).
  dense: true
  decimals: 3
  errors_below: true
  panels:
    - columns: &two_orders
        - {label: "Auxiliary[Opt]", key: auxiliary_opt}
        - {label: "DHNG[Opt]", key: dhng_opt}
      blocks: *estimates
    - {title: Log-likelihoods, decimals: 0, columns: *two_orders, blocks: *likelihoods}

table_s4:
  title: Pricing errors with first- and second-order prices
  note: As Tables 4 and S.1, for the two option fits of Table S.3.
  dense: true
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
  note: The regressions of Table 6 in full.
  decimals: 3
  errors_below: true
  marks_as: table_6
  dense: true
  panels:
    - compared_per_panel: 5
      columns: *regressions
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
  title: Pricing errors in logs, on option prices that no fit has seen
  note: >-
    100 times the RMSE of log implied volatility. The models are fitted to returns and the {{ vix }} up to
    {{ sample.split }}, and η then follows the {{ vix }}.
    {%- if papers %} The paper's numbers are those of its Table 5, on other options and other days.{% endif %}
  decimals: 2
  dense: true
  panels:
    - columns:  # for each source of prices
        - {label: Prices, key: count, decimals: 0}
        - {label: "CHNG[{{ vix }}]", key: chng_vix}
        - {label: "DHNG[{{ vix }}]", key: dhng_vix}
      blocks:
        - rows: {all: All options}
        - *by_delta
        - *by_maturity
        - *by_vix

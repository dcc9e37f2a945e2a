# Each figure's title and note. A note is Jinja, with the figure's facts as `shown`.

scorecard:
  title: Our numbers against the published ones
  note: >-
    Only graded numbers are drawn. The scales of the left panel are logarithmic away from zero. On the right,
    a point left of the line matches.

figure_1:
  title: The pricing kernel, from option prices and from CHNG
  note: >-
    Each thin line is one Wednesday's log ratio of the risk-neutral to the physical density, at the expiry
    nearest {{ config.selection.chain_dtm }} days; the thick line is the year's median. For option prices, the
    risk-neutral density comes from a polynomial through that day's implied volatilities, and the physical one from a
    smoothed histogram of the sample's returns, rescaled by a GARCH forecast.
    {% if shown.series.chng.basis != "missing" %}Below, both come from {{ shown.model }}.{% endif %}
    {% if papers and shown.years != config.figures.density_ratios.years|sort %}Years without options give way to others.{% endif %}

figure_2:
  title: Returns at a low and a high variance risk ratio
  note: >-
    From {{ shown.paths|thousands }} paths, {{ shown.note }}. The kernel is the ratio of the risk-neutral to the
    physical density. The ratio η
    {{ "is held at its level" if shown.kernel_eta == "held" else "moves at random from its level" }}.
    News impact is the effect of a day's shock on the next day's variance, at its mean.

figure_3:
  title: The risk-neutral density and its three approximations
  note: >-
    The true density is a histogram of {{ shown.paths|thousands }} paths, with the parameters of
    {{ ref("table_1") }}. The others invert each moment generating function, and the lower row shows their errors. In the middle panel CHNG and Auxiliary nearly or wholly coincide.

figure_4:
  title: The term structure of risk-neutral moments
  note: >-
    The true moments are those of {{ shown.paths|thousands }} paths, with the parameters of
    {{ ref("table_1") }}. The others come from each moment generating function. Variances are annual.

figure_5:
  title: The filtered variance risk ratio
  note: DHNG's daily η. Above the grey line, investors are averse to variance risk.

figure_6:
  title: Model and market volatility
  note: >-
    In sample.{% if shown.series.options.basis != "missing" %} For options, each day's mean over those
    selected.{% endif %}

figure_7:
  title: Autocorrelations of the pricing errors
  note: >-
    Of each day's error in log volatility
    {{- ", which for options is the mean over those selected" if shown.series.options.basis != "missing" }}. The dashed
    bands are two standard errors of an autocorrelation of independent errors. Each panel has its own scale.

figure_s1:
  title: A variance risk ratio without the GARCH model
  note: >-
    Each month's last {{ vix }}, squared, over an autoregression's forecast of the next month's realized variance.

figure_s2:
  title: Volatility forecast errors against the variance risk ratio
  note: >-
    The GARCH volatility over the next {{ shown.horizon }} trading days, as it turned out less as it was
    forecast, against log η on the day of the forecast.

figure_accuracy:
  title: Where the second-order formula stops being good
  note: >-
    Its error against the exact price, the worst over the three starting values of η, {{ shown.note }}.
    Blue cells are within {{ shown.tolerance|number(1) }}%. A blank cell has a price too small for an implied
    volatility.

figure_holdout:
  title: Pricing errors on option prices that no fit has seen
  note: >-
    The RMSEs of {{ ref("table_holdout") }}{% if papers %}, with those that the paper's {{ ref("table_5") }} has for its own
    options{% endif %}.

figure_risk_neutral:
  title: The risk-neutral law over time
  note: The fits to the {{ vix }} against some of the series of {{ ref("risk_neutral") }}.

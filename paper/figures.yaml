# Each figure's title and note, in the order of the report. A note is Jinja, with the figure's facts as `shown`.

figure_overview:
  title: Pricing errors with constant and with varying risk aversion
  note: >-
    The upper panel shows each model's daily error in pricing {{ "the " ~ vix if shown.source == "vix" else "options" }}, and
    the lower panel its variance risk ratio. The figure is in sample, from {{ shown.first }} to {{ shown.last }}.

figure_1:
  title: The pricing kernel, from option prices and from CHNG
  note: >-
    Each thin line is one Wednesday's log ratio of the risk-neutral to the physical density of returns, at the expiry
    nearest {{ config.selection.chain_dtm }} days. The thick line is the year's median. For option prices, the risk-neutral
    density comes from a polynomial through that day's implied volatilities. The physical density is a smoothed histogram
    of the sample's returns, rescaled by a GARCH forecast.

figure_2:
  title: The model at a low and at a high variance risk ratio
  note: >-
    The figure uses {{ shown.paths|thousands }} simulated paths. The kernel is the ratio of the risk-neutral to the
    physical density. For the kernel, η
    {{ "is held at its starting value" if shown.kernel_eta == "held" else "moves at random from its starting value" }}.
    The news impact is the effect of one day's shock on the next day's variance, when the variance is at its mean.

figure_3:
  title: The risk-neutral density of returns and its three approximations
  note: >-
    The true density is a histogram of {{ shown.paths|thousands }} simulated paths. The others follow from each formula's
    moment generating function, and the lower row shows their errors. In the middle column, the lines for CHNG and
    Auxiliary coincide or nearly so.

figure_4:
  title: The term structure of risk-neutral moments
  note: >-
    The true moments are those of {{ shown.paths|thousands }} simulated paths. The others follow from each formula's moment
    generating function. Variances are annualised.

figure_5:
  title: The daily variance risk ratio
  note: >-
    The lines are DHNG's η. Where it is above one, investors are averse to variance risk.
    {% include "layout/series_days.jinja" %}

figure_6:
  title: Model and market volatility, in sample
  note: >-
    {% if "options" in shown.series %}For options, each day's value is the mean over that day's options.{% endif %}
    {% include "layout/series_days.jinja" %}

figure_7:
  title: Autocorrelations of the pricing errors
  note: >-
    The errors are those of log volatility, in sample.
    {% if "options" in shown.series %}For options, each day's error is the mean over that day's options.{% endif %}
    The dashed lines are two standard errors from zero, for independent errors. Each panel has its own scale.
    {% include "layout/series_days.jinja" %}

figure_s1:
  title: A variance risk ratio that needs no GARCH model
  note: >-
    The ratio is each month's last {{ vix }}, squared, over a forecast of the next month's realized variance. The forecast
    comes from an autoregression. The data run from {{ shown.first }} to {{ shown.last }}.

figure_s2:
  title: Errors in forecasting volatility, against the variance risk ratio
  note: >-
    An error is the GARCH volatility that the next {{ shown.horizon }} trading days turned out to have, less its forecast.
    It is plotted against the log of η on the day of the forecast.
    {% include "layout/series_days.jinja" %}

figure_risk_neutral:
  title: The risk-neutral law of returns over time
  note: The models are fitted to returns and the {{ vix }}, and the market's values come from option prices.

scorecard:
  title: Our numbers against the published ones
  note: >-
    Only graded numbers are drawn. The scales of the left panel are logarithmic away from zero. In the right panel, a
    point matches if it is to the left of the line.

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
    nearest {{ config.selection.chain_dtm }} days; the thick line is the year's median. Above, the risk-neutral
    density comes from a polynomial through that day's implied volatilities, and the physical one from a
    smoothed histogram of the sample's returns, rescaled by a GARCH forecast. Below, both come from
    {{ shown.model }}. The paper takes this figure from Christoffersen, Heston and Jacobs; here it is computed.

figure_2:
  title: Returns at a low and a high variance risk ratio
  note: >-
    From {{ shown.paths|thousands }} paths, {{ shown.note }}. The ratio η
    {{ "is held at its level" if shown.kernel_eta == "held" else "moves at random from its level" }}.
    News impact is in closed form, at the mean risk-neutral variance.

figure_3:
  title: The risk-neutral density and its three approximations
  note: >-
    The true density is a histogram of {{ shown.paths|thousands }} paths, {{ shown.note }}. The others invert
    each moment generating function. In the middle panel CHNG and Auxiliary nearly or wholly coincide.

figure_4:
  title: The term structure of risk-neutral moments
  note: >-
    The true moments are those of {{ shown.paths|thousands }} paths, {{ shown.note }}. The others integrate each
    moment generating function.

figure_5:
  title: The filtered variance risk ratio
  note: DHNG's daily η, from the fit to the VIX and from the fit to options.

figure_6:
  title: Model and market volatility
  note: Above, the VIX. Below, each day's mean implied volatility of the selected options.

figure_7:
  title: Autocorrelations of the pricing errors
  note: >-
    Above, of the error in the log VIX. Below, of each day's mean error in log implied volatility. The dashed
    bands are two standard errors of an autocorrelation of independent errors.

figure_s1:
  title: A variance risk ratio without the GARCH model
  note: >-
    Each month's last VIX, squared, over an autoregression's forecast of the next month's realized variance.

figure_s2:
  title: Volatility forecast errors against the variance risk ratio
  note: >-
    The GARCH volatility over the next {{ shown.horizon }} trading days, as it turned out less as it was
    forecast, against log η on the day of the forecast.

figure_accuracy:
  title: Where the second-order formula stops being good
  note: >-
    Its error against the exact price, the worst over the three starting values of η, {{ shown.note }}.
    Blue cells are within {{ shown.tolerance|number(1) }}. A blank cell has a price too small for an implied
    volatility.

# Every setting of the workflow, at its default. config/README.md says how to change one.
format_version: 1

data: data  # the folder of raw files; it is only read
results: results/run  # where this run writes

sample:
  start: "1990-01-02"
  end: "2021-12-31"
  split: "2007-12-31"  # the last day that the out-of-sample fits see

estimation:
  returns: total  # in the likelihood: total or price
  omega: free  # free (bounded below by 0) or zero
  vix_horizon: 21  # trading days
  first_variance: sample  # the variance of the estimation sample, or stationary
  score: exact  # exact derivatives of model prices, or the paper's shortcut: equal
  ar_order: 1  # log eta is ARMA(ar_order, ma_order); option fits are far slower beyond AR(1)
  ma_order: 0
  quadrature: sinh  # sinh (accurate), or the paper's 32-point rule: laguerre
  max_iterations: 300

summary:
  returns: price  # in Table 2: price or total

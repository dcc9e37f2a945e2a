# Why a graded number is close to the published one, or differs from it. An entry changes no grade.
# `cells` are patterns of table/row/column, and a number falls under the first entry that covers it.
# `cause` says whether the reason is shown, a guess or unknown. The report prints the reasons as they stand, so they
# hold no figures that a run could contradict.
format_version: 1
differences:
  - name: Cells of Table 1
    cells: ["1/*/*"]
    cause: shown
    reason: >-
      The paper prints its parameters rounded, and its cells contain simulation noise. That noise cancels when one
      formula's cell is subtracted from another's. We match those differences if we adjust the parameters within the
      rounding of the printed ones.
  - name: Standard errors of λ
    cells: ["3/lambda_se/chng_*", "3/lambda_se/dhng_opt", "S3/lambda_se/*"]
    cause: shown
    reason: >-
      The published standard error is smaller than the sample allows. Prices depend on λ only through its sum with γ,
      so only the mean return can tell the two apart. We do not know how the published figure arose.
  - name: Other standard errors of CHNG[VIX]
    cells: ["3/*_se/chng_vix"]
    cause: unknown
    reason: >-
      In this fit ω is on its bound and the pricing errors are strongly autocorrelated, so any robust standard error
      is fragile. The published standard error of the pricing errors' standard deviation is many times larger than so
      long a sample implies.
  - name: Log-likelihoods of the fits to the VIX
    cells: ["3/loglik_r/*_vix", "3/loglik_vix/*_vix", "3/loglik_r_vix/*_vix"]
    cause: unknown
    reason: >-
      Our joint log-likelihoods are higher than the published ones, and nothing that we tried explains DHNG's gap. We
      have neither the authors' code nor their series of returns.

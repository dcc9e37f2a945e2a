# Why a graded number is close or differs. `cells` are patterns of table/row/column, and a number falls under
# the first entry that covers it. An entry changes no grade. The report prints the reasons, so they hold no
# figures: those are in the report's tables.
format_version: 1
differences:
  - name: The simulation study, shortest maturity
    cells: ["1/*_dtm30/*"]
    reason: >-
      The paper's integration rule stops too early for short options. With that rule in place of ours, and
      nothing fitted, most of the gap closes.
  - name: The simulation study, other maturities and means
    cells: ["1/*/*"]
    reason: >-
      The published errors are larger in size than ours, on average. Inverting prices at a slightly higher
      forward than they were computed at would give most of the gap. That is a fitted guess, not a shown cause.
  - name: Standard errors of CHNG on the VIX
    cells: ["3/*_se/chng_vix"]
    reason: >-
      The cause is not known. This fit has its intercept on a bound, where we hold it fixed, and its errors are
      strongly autocorrelated, so any sandwich is fragile. The same code matches the published errors of DHNG.
      The published error of the pricing errors' standard deviation is many times what so long a sample implies.
  - name: Log-likelihoods of the fits to the VIX
    cells: ["3/loglik_r/*_vix", "3/loglik_vix/*_vix", "3/loglik_r_vix/*_vix"]
    reason: >-
      Our joint maxima lie above the published ones. We lack the authors' exact returns and interest rates, and
      the table of conventions shows that the day count of interest alone moves a likelihood by a good part
      of the gap.
  - name: The mean ratio of DHNG on the VIX
    cells: ["3/eta/dhng_vix"]
    reason: >-
      It follows from the mean of its logarithm, which is poorly determined and matches within its standard
      error. The paper gives no standard error for the mean itself, so it is graded as a plain statistic.

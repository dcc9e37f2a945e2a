# Why a graded number is close or differs. `cells` are patterns of table/row/column, and a number falls under
# the first entry that covers it. An entry changes no grade. The report prints the reasons, so they hold no
# figures: those are in the report's tables. `cause` says whether it is shown, a guess or unknown.
format_version: 1
differences:
  - name: The simulation study
    cells: ["1/*/*"]
    cause: shown
    reason: >-
      The printed parameters are rounded, and the published cells have simulation noise. With parameters fitted
      to the table, its differences between formulas, which have no such noise, are met to their last digit.
  - name: The standard error of lambda
    cells: ["3/lambda_se/chng_*", "3/lambda_se/dhng_opt", "S3/lambda_se/*"]
    cause: shown
    reason: >-
      The published error is below the least that the sample allows. Given the first day's variance, prices
      say nothing of lambda beyond its sum with gamma, so only the mean return can tell the two apart. How the
      published figure arose is not known.
  - name: Other standard errors of CHNG on the VIX
    cells: ["3/*_se/chng_vix"]
    cause: unknown
    reason: >-
      This fit has omega on its bound, where we hold it fixed, and its pricing errors are strongly
      autocorrelated, so any sandwich is fragile. The published error of sigma_e is many times what so long a
      sample implies.
  - name: Log-likelihoods of the fits to the VIX
    cells: ["3/loglik_r/*_vix", "3/loglik_vix/*_vix", "3/loglik_r_vix/*_vix"]
    cause: unknown
    reason: >-
      Our joint maxima lie above the published ones, and nothing that we tried explains it. Accruing interest
      on actual days moves DHNG's further away. We lack the authors' code and their own series of returns.

# The tables that only this report has. A column with `decimals` holds numbers, and one with `width` wraps.
# Notes are Jinja, with the same names as report.jinja.

counts:
  title: The published numbers, by the basis of ours and by status
  note: >-
    Real: from the series that the paper used. Model: needs no data. Proxy: from real data, but not the paper's.
    Only the first two are graded. In the tables below, ✓ marks a match, ≈ a close number and ≠ one that differs.
  group_by: part
  columns:
    - {key: table, label: ""}
    - {key: all, label: Published, decimals: 0}
    - {key: real, label: Real, decimals: 0}
    - {key: model, label: Model, decimals: 0}
    - {key: proxy, label: Proxy, decimals: 0}
    - {key: simulated, label: Simulated, decimals: 0}
    - {key: missing, label: Missing, decimals: 0}
    - {key: match, label: Match, decimals: 0}
    - {key: close, label: Close, decimals: 0}
    - {key: differs, label: Differs, decimals: 0}

tolerances:
  title: The largest gap that matches, and that is close
  note: >-
    Half a unit of the last printed digit is added to each. Standard errors are the published ones, and
    percentages are of the published value.
  columns:
    - {key: kind, label: Kind of number}
    - {key: match, label: Match}
    - {key: close, label: Close}
    - {key: graded, label: Graded, decimals: 0}

files:
  title: The input files
  note: >-
    {% if files > config.report.files_listed %}The first {{ config.report.files_listed }} of
    {{ files|thousands }} inputs. {% endif %}<code>data/manifest.csv</code> has every input, whole checksums,
    and each day that was filled or dropped.
  small: true
  long: true
  columns:
    - {key: file, label: File, width: 0.27}
    - {key: role, label: Use, width: 0.14}
    - {key: rows, label: Rows, decimals: 0}
    - {key: first, label: First}
    - {key: last, label: Last}
    - {key: sha256, label: Checksum}
    - {key: notes, label: Notes, width: 0.2}

attrition:
  title: Quotes removed by each step of the selection
  note: <code>data/attrition.csv</code> has these counts by year.
  columns:
    - {key: step, label: Step}
    - {key: removed, label: Removed, decimals: 0}
    - {key: left, label: Left, decimals: 0}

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
  title: The published simulation study under other conventions
  note: >-
    Root mean square gaps to the published cells, for the shortest maturity and for the others. Free values
    are fitted to the longer maturities only. Picked values were chosen after a look at the published cells.
    None of this enters {{ ref("table_1") }}.
  columns:
    - {key: label, label: Conventions}
    - {key: fitted_values, label: Fitted, decimals: 0}
    - {key: picked_values, label: Picked, decimals: 0}
    - {key: rms_30, label: "Gap, shortest", decimals: 3}
    - {key: rms_60_150, label: "Gap, others", decimals: 3}

vix_forecasts:
  title: Diebold-Mariano tests out of sample
  note: &test_note >-
    RMSEs are of log errors, in percent. A positive statistic favours the model. Its variance is Newey and
    West's, with the lags shown. The models see the day's return, but not the day's VIX; so does the random
    walk with return, which moves yesterday's log VIX along a line fitted before these days.
  group_by: basis
  columns: &test_columns
    - {key: target, label: Prices, names: {vix: VIX}}
    - {key: model, label: Model}
    - {key: benchmark, label: Benchmark}
    - {key: days, label: Days, decimals: 0}
    - {key: model_rmse, label: RMSE, decimals: 2}
    - {key: benchmark_rmse, label: Benchmark's, decimals: 2}
    - {key: statistic, label: Statistic, decimals: 2}
    - {key: p_value, label: p-value, decimals: 3}
    - {key: lags, label: Lags, decimals: 0}

later_days:
  title: The days after the sample, with the parameters frozen
  note: *test_note
  columns: *test_columns

term_structure:
  title: The fits to the VIX against indices of other horizons
  note: >-
    Errors are the log of the index over the model's value, in percent. The flat curve takes the previous
    day's VIX, the last that the models have seen, for every horizon.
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
  title: The fits to the VIX, with one convention changed at a time
  note: >-
    Each row is estimated afresh, but for the restarted filter. ω is in millionths. The last column is out of
    sample. Likelihoods with other returns or other days are not comparable with the baseline's.
  group_by: model
  small: true
  columns:
    - {key: model, label: Model}
    - {key: label, label: Convention}
    - {key: lambda, label: λ, decimals: 2}
    - {key: omega, label: ω, decimals: 2, scale: 1000000}
    - {key: eta, label: "E[η]", decimals: 3}
    - {key: phi, label: φ, decimals: 3}
    - {key: sigma, label: σ, decimals: 3}
    - {key: loglik_returns, label: ℓ(R), decimals: 0}
    - {key: loglik_vix, label: ℓ(VIX), decimals: 0}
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

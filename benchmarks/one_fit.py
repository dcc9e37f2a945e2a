"""One timed fit to options, by whichever dhng is on the path. `benchmarks.fitting` runs it."""

import json
import pickle
import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import dhng
from dhng.estimation import likelihood


def fit(market, options):
    return dhng.fit(market["total_return"], options=options, rate=252 * market["rate"], percent=False)


def main():
    market, options = pickle.loads(Path(sys.argv[1]).read_bytes())
    with warnings.catch_warnings(action="ignore"):
        fit(market[:500], options[options["date"] <= market.index[499]])  # compiles and imports
    with mock.patch.object(likelihood, "likelihood_terms", wraps=likelihood.likelihood_terms) as passes:
        start = time.process_time()
        found = fit(market, options)
        seconds = time.process_time() - start
    if not found.converged:
        sys.exit("the fit did not converge")
    result = {
        "seconds": seconds,
        "passes": sum(call.args[1].panel is not None for call in passes.call_args_list),
        "loglik": found.loglik,
        "estimates": found.estimates["estimate"].tolist(),
        "errors": found.estimates["standard_error"].tolist(),
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main()

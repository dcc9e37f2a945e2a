"""One timed fit to options, by whichever dhng is on the path. `benchmarks.fitting` runs it."""

import hashlib
import json
import pickle
import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import dhng
from dhng.estimation.engine import likelihood


def fit(market, options):
    data = {"returns": market["total_return"], "options": options, "rate": 252 * market["rate"]}
    return dhng.fit(**data, percent=False, first_eta="estimated")


def main():
    data = Path(sys.argv[1])
    market, options = pickle.loads(data.read_bytes())
    warnings.simplefilter("ignore")
    fit(market[:250], options[options["date"] <= market.index[249]])  # compiles and imports
    with mock.patch.object(likelihood, "run_filter", wraps=likelihood.run_filter) as passes:
        start = time.perf_counter()
        cpu = time.process_time()
        found = fit(market, options)
        seconds = time.perf_counter() - start
        cpu = time.process_time() - cpu
    if not found.converged:
        sys.exit("the fit did not converge")
    found.save(saved := data.with_suffix(".json"))
    result = {
        "seconds": seconds,
        "cpu": cpu,
        "passes": sum(call.args[1].panel is not None for call in passes.call_args_list),
        "digest": hashlib.sha256(saved.read_bytes()).hexdigest(),
        "loglik": found.loglik,
        "estimates": found.estimates["estimate"].tolist(),
        "errors": found.estimates["standard_error"].tolist(),
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main()

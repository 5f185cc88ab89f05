"""NumPy's side of two comparisons, printed as JSON: `times N`, or `lstsq FILE` for problems saved as JSON."""
import json
import statistics
import sys
import timeit

import numpy as np
from numpy import linalg


def times(n: int) -> dict[str, float]:
    a = np.random.default_rng(0).normal(size=(n, n))
    v, definite = a[0].copy(), a @ a.T + n * np.eye(n)
    calls = {
        "pinv": lambda: linalg.pinv(a),
        "inv": lambda: linalg.inv(a),
        "solve": lambda: linalg.solve(a, v),
        "lstsq": lambda: linalg.lstsq(a, v, None),
        "det": lambda: linalg.slogdet(a),
        "svd": lambda: linalg.svd(a),
        "svdvals": lambda: linalg.svd(a, compute_uv=False),
        "qr": lambda: linalg.qr(a),
        "cholesky": lambda: linalg.cholesky(definite),
        "eigh": lambda: linalg.eigh(definite),
        "eig": lambda: linalg.eig(a),
        "norm": lambda: linalg.norm(a.ravel()),
        "mnorm": lambda: linalg.norm(a),
        "matmul": lambda: a @ definite,
        "outer_product": lambda: np.outer(v, v),
    }
    return {name: 1e3 * statistics.median(timeit.repeat(call, number=1, repeat=5)) for name, call in calls.items()}


def solutions(path: str) -> list[list[float]]:
    with open(path) as file:
        return [linalg.lstsq(np.array(a), np.array(b), None)[0].tolist() for a, b in json.load(file)]


print(json.dumps(times(int(sys.argv[2])) if sys.argv[1] == "times" else solutions(sys.argv[2])))

"""Times what a user of NumPy and SciPy would call in place of each routine.

Each request on stdin is a line of JSON (routine, options, bytes, budget_ms), and then that many bytes of .npz.
Each reply is a line with the least time of a call in ms, or null where there is no counterpart.
"""
import io
import json
import sys
import time

import numpy as np
import scipy.linalg as sl
import scipy.stats as st
from numpy import linalg as nl


def each(function):
    """For a function that takes no stacks: the loop that its user would write."""
    return lambda a, **rest: (
        function(a, **rest) if a.ndim == 2 else [function(a[i], **{k: v[i] for k, v in rest.items()}) for i in range(len(a))]
    )


def reducing(function, **fixed):
    return lambda x, dim=None, **rest: function(x, axis=axes(dim), **fixed, **rest)


def axes(dim):
    return None if dim is None else dim - 1 if isinstance(dim, int) else tuple(d - 1 for d in dim)


def sort_index(x, dim=1):
    order = x.argsort(dim - 1, kind="stable")
    return np.take_along_axis(x, order, dim - 1), order + 1


def pca(x, k=None):
    u, s, vt = nl.svd(x - x.mean(0), full_matrices=False)
    return vt[:k], s[:k] ** 2 / (s**2).sum(), u[:, :k] * s[:k]


def regress(x, y):
    a = np.column_stack([np.ones(len(x), x.dtype), x])
    coefficients, squares, *_ = nl.lstsq(a, y)
    return coefficients, np.sqrt(np.diag(nl.inv(a.T @ a)) * squares / (len(a) - a.shape[1]))


def weighted_lstsq(a, b, w):
    root = np.sqrt(w)
    return nl.lstsq(a * root[:, None], b * root)


def constrained_lstsq(a, b, c, d):
    solve, size = sl.get_lapack_funcs(("gglse", "gglse_lwork"), (a,))
    return solve(a, c, b, d, lwork=int(size(*a.shape, len(c))[0].real))


CALLS = {
    "sum": reducing(np.sum),
    "mean": reducing(np.mean),
    "var": reducing(np.var, ddof=1),
    "std": reducing(np.std, ddof=1),
    "moment": lambda x, order, dim=None: ((x - x.mean(axes(dim), keepdims=True)) ** order).mean(axes(dim)),
    "geometric_mean": lambda x, dim=None: np.exp(np.log(x).mean(axes(dim))),
    "median": reducing(np.median),
    "quantile": reducing(np.quantile),
    "mode": reducing(st.mode),
    "cumsum": reducing(np.cumsum),
    "describe": reducing(st.describe),
    "cov": lambda x: np.cov(x.T),
    "corr": lambda x: np.corrcoef(x.T),
    "pca": pca,
    "regress": regress,
    "sort": reducing(np.sort),
    "ord_sort": reducing(np.sort, kind="stable"),
    "sort_index": sort_index,
    "sort_rows": lambda x: x[np.lexsort(x.T[::-1])],
    "select": lambda x, k, dim=1: np.partition(x, k - 1, dim - 1).take(k - 1, dim - 1),
    "pinv": lambda a: nl.pinv(a),
    "inv": nl.inv,
    "solve": lambda a, b: nl.solve(a, b[..., None]),
    "solve_chol": lambda a, b: sl.solve(a, b[..., None], lower=True, assume_a="pos"),
    "lstsq": each(lambda a, b: nl.lstsq(a, b)),
    "weighted_lstsq": each(weighted_lstsq),
    "constrained_lstsq": each(constrained_lstsq),
    "det": nl.slogdet,
    "svd": nl.svd,
    "svdvals": lambda a: nl.svd(a, compute_uv=False),
    "qr": lambda a, pivot=False: sl.qr(a, mode="economic", pivoting=True) if pivot else nl.qr(a),
    "cholesky": lambda a: nl.cholesky(a),
    "eigh": lambda a, b=None: nl.eigh(a) if b is None else sl.eigh(a, b),
    "eig": lambda a, b=None, left=False: nl.eig(a) if b is None and not left else sl.eig(a, b, left=left),
    "schur": each(sl.schur),
    "expm": lambda a: sl.expm(a),
    "norm": reducing(nl.norm),
    "mnorm": lambda a, dim=(-1, 0), order=None: nl.norm(a, order, axes(dim)),
    "matmul": lambda a, b: a @ b,
    "outer_product": lambda a, b: a[..., None] * b[..., None, :],
    "convert": lambda x, transpose: np.ascontiguousarray(x.T),
    "to_num": lambda text: text.astype(float),
    "to_num_from_stream": lambda text: np.array(str(text).split(), float),
}


def least_ms(call, budget_ms):
    least, calls, end = np.inf, 0, time.perf_counter() + budget_ms / 1e3
    while calls < 2 or time.perf_counter() < end:
        start = time.perf_counter()
        call()
        least, calls = min(least, time.perf_counter() - start), calls + 1
    return 1e3 * least


print(json.dumps(f"NumPy {np.__version__} and SciPy {sys.modules['scipy'].__version__}"), flush=True)
while line := sys.stdin.buffer.readline():
    request = json.loads(line)
    arrays = dict(np.load(io.BytesIO(sys.stdin.buffer.read(request["bytes"]))))
    function = CALLS.get(request["routine"])
    print(json.dumps(function and least_ms(lambda: function(**arrays, **request["options"]), request["budget_ms"])), flush=True)

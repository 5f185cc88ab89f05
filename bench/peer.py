"""The alternative to numserve, done well: NumPy behind FastAPI, with orjson, raw bodies and two worker processes.

With --check, it only gives NumPy's version, to show that it could run.
"""
import io
import os
import sys
from typing import Callable

import numpy as np
import orjson

DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
OWN_PATH = list(sys.path)
try:
    import fastapi
except ImportError:  # Debian's packages belong to its own Python. NumPy is loaded already, so the newer one stays.
    sys.path.insert(0, DEBIAN_PACKAGES)
    import fastapi
import uvicorn

Arrays = dict[str, np.ndarray]


def ordering(x: np.ndarray) -> Arrays:
    order = x.argsort(kind="stable")
    return {"result": x.take(order), "index": (order + 1).astype("int32")}


def decomposition(x: np.ndarray) -> Arrays:
    u, s, vt = np.linalg.svd(x)
    return {"s": s, "u": u, "vt": vt}


COMPUTE: dict[str, Callable[..., Arrays]] = {
    "cov": lambda x: {"result": np.cov(x.T)},
    "eigh": lambda x: dict(zip(("values", "vectors"), np.linalg.eigh(x))),
    "lstsq": lambda a, b: {"result": np.linalg.lstsq(a, b, None)[0]},
    "mean": lambda x, axis=None: {"result": np.mean(x, axis)},
    "median": lambda x, axis=None: {"result": np.median(x, axis)},
    "pinv": lambda x: {"result": np.linalg.pinv(x, np.finfo(float).eps * max(x.shape[-2:]))},
    "solve": lambda a, b: {"result": np.linalg.solve(a, b)},
    "sort": lambda x, axis=-1: {"result": np.sort(x, axis)},
    "sort_index": ordering,
    "svd": decomposition,
    "svdvals": lambda x: {"s": np.linalg.svd(x, compute_uv=False)},
    "var": lambda x, mask=..., axis=None: {"result": np.var(x[mask], axis, ddof=1)},
}


def decode(media_type: str, body: bytes) -> Arrays:
    if media_type.endswith("json"):
        return {name: np.array(lists) for name, lists in orjson.loads(body).items()}
    if media_type.endswith("csv"):
        return {"x": np.loadtxt(io.BytesIO(body), delimiter=",")}
    loaded = np.load(io.BytesIO(body))
    return {"x": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)


def encode(wanted: str, arrays: Arrays) -> bytes:
    if wanted == "plain":
        return orjson.dumps(arrays, option=orjson.OPT_SERIALIZE_NUMPY)
    sink = io.BytesIO()
    if wanted == "npy":
        np.save(sink, *arrays.values())
    else:
        np.savez(sink, **arrays)
    return sink.getvalue()


api = fastapi.FastAPI()


@api.post("/v1/{family}/{name}")
async def answer(request: fastapi.Request) -> fastapi.Response:
    arrays = decode(request.headers["content-type"], await request.body())
    options = {"axis": int(request.query_params["dim"]) - 1} if "dim" in request.query_params else {}
    results = COMPUTE[request.path_params["name"]](**arrays, **options)
    return fastapi.Response(encode(request.query_params.get("format", "plain"), results))


if __name__ == "__main__":
    if "--check" in sys.argv:
        print(orjson.dumps(np.__version__).decode())
    else:
        # Workers inherit the path, and would otherwise load Debian's older NumPy where there is one.
        sys.path[:] = OWN_PATH
        uvicorn.run("peer:api", port=int(os.environ["PORT"]), workers=2, log_level="error", timeout_keep_alive=600)

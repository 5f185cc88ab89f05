"""The fast way from Python: NumPy arrays go as .npz, and come back as .npz. It needs only NumPy."""
import io
import json
import os
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import numpy as np

URL = os.environ.get("NUMSERVE_URL", "http://127.0.0.1:3000")


def call(routine: str, **arguments: object) -> dict[str, np.ndarray]:
    arrays = {name: value for name, value in arguments.items() if isinstance(value, np.ndarray)}
    options = {name: value for name, value in arguments.items() if name not in arrays}
    body = io.BytesIO()
    np.savez(body, **arrays)
    headers = {"Content-Type": "application/x-npz", "Accept": "application/x-npz"}
    try:
        with urlopen(Request(f"{URL}/v1/{routine}?{urlencode(options, doseq=True)}", body.getvalue(), headers)) as reply:
            return dict(np.load(io.BytesIO(reply.read())))
    except HTTPError as error:
        raise ValueError(json.load(error)["detail"]) from None


if __name__ == "__main__":
    a = np.random.default_rng(0).normal(size=(300, 40))
    found = call("linalg/pinv", a=a)
    print("rank", found["rank"], "matches NumPy", np.allclose(found["result"], np.linalg.pinv(a)))
    spread = call("stats/var", x=a, mask=a > 0, axis=0, corrected=False)["result"]
    print("variance matches NumPy", np.allclose(spread, a.var(axis=0, where=a > 0)))

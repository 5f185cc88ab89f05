"""Calls the service through a client from OpenAPI Generator. docs/clients.md has the command that makes it."""
import json
import os

import numserve_client as client
from numserve_client import NdArray

configuration = client.Configuration(host=os.environ.get("NUMSERVE_URL", "http://127.0.0.1:3000"))
configuration.access_token = os.environ.get("NUMSERVE_KEY")
api = client.ApiClient(configuration)

# None is NaN.
x = NdArray(shape=[2, 3], data=[1, 2, 9, 3, 4, None])
variance = client.StatsApi(api).var(client.VarRequest(x=x, dim=2)).result
print("variance", variance.data, variance.special)

# An integer beyond 2^53 travels as text, in `special`.
keys = NdArray(dtype="int64", data=[None, 7], special={"0": str(2**53 + 1)})
ordered = client.SortingApi(api).sort_index(client.SortIndexRequest(x=keys))
print("sorted", ordered.result.data, ordered.result.special, ordered.index.data)

# Complex values are real, imaginary pairs: this is diag(2i, 4).
a = NdArray(dtype="complex128", shape=[2, 2], data=[0, 2, 0, 0, 0, 0, 4, 0])
parts = client.LinalgApi(api).pinv(client.PinvRequest(a=a)).result.data
print("pinv", [complex(re + 0, im + 0) for re, im in zip(parts[::2], parts[1::2])])

try:
    client.StatsApi(api).var(client.VarRequest(x=x, dim=3))
except client.ApiException as error:
    print("error", error.status, json.loads(error.body)["state"])

"""Prints NumPy's solutions to the least-squares problems in a JSON file."""
import json
import sys

import numpy as np

with open(sys.argv[1]) as file:
    print(json.dumps([np.linalg.lstsq(np.array(a), np.array(b), None)[0].tolist() for a, b in json.load(file)]))

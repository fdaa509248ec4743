"""read_file.py PEER FILE: prints the seconds that pandas, polars or scikit-learn takes to read a file."""

import importlib
import json
import os
import sys
import time

READERS = {
    "pandas": ("pandas", "read_csv"),
    "polars": ("polars", "read_csv"),
    "scikit-learn": ("sklearn.datasets", "load_svmlight_file"),
}

os.environ["POLARS_MAX_THREADS"] = os.environ["OMP_NUM_THREADS"]
peer, path = sys.argv[1:]
module, function = READERS[peer]
read = getattr(importlib.import_module(module), function)
read(path)  # The first call loads code and starts threads.
start = time.perf_counter()
read(path)
seconds = time.perf_counter() - start
print(json.dumps({"read_seconds": seconds, "version": sys.modules[module.split(".")[0]].__version__}))

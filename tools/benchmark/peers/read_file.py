"""read_file.py FILE: prints the seconds that pandas takes on a CSV file, or scikit-learn on LIBSVM text."""

import json
import sys
import time

import pandas as pd
import sklearn
from sklearn.datasets import load_svmlight_file

path = sys.argv[1]
read, version = (
    (pd.read_csv, pd.__version__) if path.endswith(".csv") else (load_svmlight_file, sklearn.__version__)
)
start = time.perf_counter()
read(path)
print(json.dumps({"read_seconds": time.perf_counter() - start, "version": version}))

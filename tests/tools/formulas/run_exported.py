"""run_exported.py MODEL ROWS.json: exports the model in each language, runs the source, and prints the results.

ROWS.json is a list of objects, with null for a missing cell. The output has a list for each language, with a
list of results for each row.
"""

import ctypes
import json
import math
import runpy
import subprocess
import sys
from itertools import count, takewhile
from pathlib import Path

model, rows = sys.argv[1], json.loads(Path(sys.argv[2]).read_text())


def export(language):
    path = Path(f"exported.{language}").absolute()
    subprocess.run(["foursplit", "export", model, "--as", language, "--output", path], check=True)
    return path


def in_sql():
    names = ['"' + name.replace('"', '""') + '"' for name in rows[0]]
    cells = ", ".join(f"value ->> {place} AS {name}" for place, name in enumerate(names))
    Path("cells.json").write_text(json.dumps([list(row.values()) for row in rows]))
    script = f"CREATE TABLE t AS SELECT {cells} FROM json_each(CAST(readfile('cells.json') AS TEXT));\n"
    script += f"SELECT {export('sql').read_text()} FROM t;"
    done = subprocess.run(
        ["sqlite3", "-bail", "-json"], input=script, stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout, object_pairs_hook=lambda pairs: [value for _, value in pairs])


def in_python():
    predict = runpy.run_path(str(export("python")))["predict"]
    results = [predict(row) for row in rows]
    with_nans = [{name: math.nan if cell is None else cell for name, cell in row.items()} for row in rows]
    assert [predict(row) for row in with_nans] == results
    return [result if isinstance(result, list) else [result] for result in results]


def in_c(width):
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, export("c"), "-lm", "-o", "exported.so"], check=True)
    library = ctypes.CDLL("./exported.so")

    def names(symbol):
        array = ctypes.pointer(ctypes.c_char_p.in_dll(library, symbol))
        return [name.decode() for name in takewhile(bool, (array[place] for place in count()))]

    has_labels = hasattr(library, "predict_classes")
    library.predict.restype = None if width > 1 else ctypes.c_char_p if has_labels else ctypes.c_double
    results = []
    for row in rows:
        numbers = [math.nan if row[name] is None else row[name] for name in names("predict_numbers")]
        texts = [None if row[name] is None else str(row[name]).encode() for name in names("predict_texts")]
        cells = [(ctypes.c_double * len(numbers))(*numbers), (ctypes.c_char_p * len(texts))(*texts)]
        if width > 1:
            library.predict(*cells, targets := (ctypes.c_double * width)())
            results.append(list(targets))
        else:
            result = library.predict(*cells)
            results.append([result.decode() if has_labels else result])
    return results


python = in_python()
print(json.dumps({"sql": in_sql(), "python": python, "c": in_c(len(python[0]))}))

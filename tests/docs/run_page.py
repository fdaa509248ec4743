"""run_page.py INSTALLED COMPILER PAGE: runs a page's sh and cpp blocks in order, and follows its links.

The blocks share one empty folder, with the installed foursplit on PATH and the checkout's datasets/ linked
in. A cpp block is a whole program, built through pkg-config. A python block runs with NumPy.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

installed, compiler, page = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
checkout = Path(__file__).resolve().parents[2]
text = page.read_text()
environment = os.environ | {
    "PATH": f"{installed / 'bin'}:{os.environ['PATH']}",
    "PKG_CONFIG_PATH": str(next(installed.rglob("foursplit.pc")).parent),
}
scripts = {
    "sh": "source ./block.sh",
    "cpp": f"{compiler} -Wall -Werror block.cpp $(pkg-config --cflags --libs foursplit) -o block && ./block",
    "python": f"{sys.executable} block.python",
}
blocks = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)

for target in re.findall(r"\]\(([^)#:]+)[)#]", blocks.sub("", text)):
    if not (page.parent / target).exists():
        sys.exit(f"{page}: the link to {target} leads nowhere")

with tempfile.TemporaryDirectory() as folder:
    Path(folder, "datasets").symlink_to(checkout / "datasets")
    for block in blocks.finditer(text):
        if block[1] not in scripts:
            continue
        Path(folder, f"block.{block[1]}").write_text(block[2])
        command = ["bash", "-e", "-c", scripts[block[1]]]
        if subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL).returncode != 0:
            line = text.count("\n", 0, block.start()) + 1
            sys.exit(f"{page}, line {line}: this block failed")

"""Set everything up, and run the tests: python scripts/test.py [PYTEST OPTION...]"""

import subprocess
import sys

from environment import ROOT, prepare

if __name__ == "__main__":
    pytest = [prepare("test"), "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4"]
    options = ["--dist=worksteal", "-rfEs"]  # the summary says what was skipped, and why
    sys.exit(subprocess.call([*pytest, *options, *sys.argv[1:]], cwd=ROOT))

"""Set everything up, and open the window: python scripts/run.py [FILE...]"""

import subprocess
import sys

from environment import prepare

if __name__ == "__main__":
    try:
        sys.exit(subprocess.call([prepare(), "-m", "dsbp_gui.ui.launch", *sys.argv[1:]]))
    except KeyboardInterrupt:
        sys.exit(130)

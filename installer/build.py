"""The developers' commands: `python installer/build.py --help`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    from installer.tasks import main

    sys.exit(main(sys.argv[1:]))

"""Sets Sequela up on first use, and then runs it.

    python installer/start.py [ARGS]                  sequela ARGS
    python installer/start.py test [ARGS]             pytest ARGS
    python installer/start.py --wheels FOLDER ...     the same, installing from a folder in place of the network

Any Python must be able to parse this file, so that an old one gets a message and not a syntax error.
"""

import os
import sys

OLDEST_PYTHON = (3, 11)

if __name__ == "__main__":
    if sys.version_info < OLDEST_PYTHON:
        message = "sequela: Python {}.{} or later is needed, and this is {}.{}. Start again with a newer Python.\n"
        sys.stderr.write(message.format(*(OLDEST_PYTHON + sys.version_info[:2])))
        sys.exit(2)
    sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.realpath(__file__))))  # noqa: PTH120
    from installer.launcher import main

    sys.exit(main(sys.argv[1:]))

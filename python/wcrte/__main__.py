"""`python -m wcrte` is the command `wcrte`."""

import sys

from wcrte._cli import main

if __name__ == "__main__":
    sys.exit(main())

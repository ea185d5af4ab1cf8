"""`python -m fishind_app`, for where the `fishind` command is not on the path."""

import sys

from fishind_app.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

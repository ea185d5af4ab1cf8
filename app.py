"""Start the dashboard: `python app.py` takes the same options as `fishind serve`."""

import sys

from fishind_app.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["serve", *sys.argv[1:]]))

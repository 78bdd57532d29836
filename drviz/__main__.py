"""Runs the command line for `python -m drviz`."""

import sys

from drviz.cli import main

sys.exit(main())

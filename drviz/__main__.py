import sys

from drviz.cli import main

sys.exit(main())

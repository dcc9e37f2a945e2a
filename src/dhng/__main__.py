import sys

from dhng.cli.main import entry_point

sys.exit(entry_point())

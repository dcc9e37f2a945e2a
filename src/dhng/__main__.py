import sys

from dhng.cli.main import main

sys.exit(main())

"""What both programs of the bundle run."""

import sys

from dwin_da.app.cli import main

sys.exit(main())

import sys

from relgui.cli.main import main

sys.exit(main())

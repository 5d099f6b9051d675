"""python packaging/run.py benchmark [NAME...], where a name is that of a module here."""

import importlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

if __name__ == "__main__":
    for name in sys.argv[1:] or [
        "engine",
        "start",
        "trees",
        "bounds",
        "repair",
        "lifecycle",
        "dependence",
        "uncertainty",
        "design",
        "sheet",
        "imports",
        "window",
    ]:
        importlib.import_module(name).main()

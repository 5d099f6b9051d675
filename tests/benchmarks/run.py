"""python packaging/run.py benchmark [engine|repair|design|sheet|imports|window|coverage]"""

import importlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

if __name__ == "__main__":
    for name in sys.argv[1:] or ["engine", "repair", "design", "sheet", "imports", "window"]:
        importlib.import_module(name).main()

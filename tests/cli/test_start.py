import subprocess
import sys

from builders import CASES

LIST_MODULES = """
import sys
from relgui.cli.main import main
main(sys.argv[1:])
print(*sys.modules)
"""


def test_calc_imports_nothing_that_is_slow_and_needless():
    command = [sys.executable, "-X", "utf8", "-c", LIST_MODULES, "calc"]
    for name in ("structure-lab2-bridge.rbd", "structure-mirror.rbd"):
        output = subprocess.check_output([*command, CASES / name], encoding="utf-8")
        loaded = set(output.splitlines()[-1].split())
        assert "relgui.studies.indices" in loaded
        slow = {"scipy", "networkx", "reportlab", "numpy.random", "relgui.studies.optimisation"}
        assert loaded.isdisjoint(slow)

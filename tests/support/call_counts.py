"""Counts the work of checking projects and fitting evidence, on whichever thread it is done."""

from collections import Counter

from scipy import optimize

from relgui.estimation import estimates
from relgui.model import problems, validation


class CallCounts:
    def __init__(self, monkeypatch):
        self._calls = []
        for module, name in (
            (problems, "_check_project"),
            (problems, "_with_hints"),
            (validation, "_check_node"),
            (estimates, "_estimate_law"),
            (optimize, "minimize"),
        ):
            monkeypatch.setattr(module, name, self._counted(name, getattr(module, name)))

    def _counted(self, name, function):
        def counted(*arguments, **keywords):
            self._calls.append(name)
            return function(*arguments, **keywords)

        return counted

    def take(self):
        """Return the calls since the last time, by name."""
        calls, self._calls = self._calls, []
        return Counter(calls)


def one_check(nodes):
    return {"_check_project": 1, "_with_hints": 1, "_check_node": nodes}

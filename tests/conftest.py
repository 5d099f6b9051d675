import os

import pytest
from hypothesis import HealthCheck, settings

from relgui.gui.application.system_check import obstacle
from relgui.text.catalogue import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if reason := obstacle():
    pytest.exit(reason, returncode=1)

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=200, **_COMMON)
settings.register_profile("thorough", max_examples=5000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(autouse=True)
def own_folder(monkeypatch, tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("user"))
    for name in ("XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.setenv(name, folder)


@pytest.fixture(autouse=True)
def english(monkeypatch):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", "C.UTF-8")
    set_language("en")


@pytest.fixture
def no_deadline(monkeypatch):
    """A search for a design then ends by its count of steps alone, however slow the machine."""
    monkeypatch.setattr("relgui.synthesis.optimisation.choices.MAX_SECONDS", float("inf"))

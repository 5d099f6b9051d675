import sys

import pytest
from driver import User
from PySide6.QtCore import QSettings

from relgui.gui.application import application


@pytest.fixture
def user(tmp_path, monkeypatch):
    """Someone at a new window. An exception in any handler fails the test."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    application()
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda _kind, error, _trace: errors.append(error))
    user = User()
    yield user
    user.leave()
    if errors:
        raise errors[0]

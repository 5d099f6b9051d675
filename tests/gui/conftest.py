import sys

import pytest
from driver import User

from relgui.gui.application.setup import application


@pytest.fixture
def user(monkeypatch):
    """Someone at a new window. An exception in any handler fails the test."""
    application()
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda _kind, error, _trace: errors.append(error))
    user = User()
    yield user
    user.leave()
    if errors:
        raise errors[0]

"""The user's files are looked for where version 1.0 left them."""

import sys

import pytest

from relgui.user.folder import user_folder

BOTH = {"APPDATA": "Роуминг", "XDG_CONFIG_HOME": "xdg"}


@pytest.mark.parametrize(
    ("platform", "variables", "parent"),
    [
        ("win32", BOTH, "Роуминг"),
        ("win32", {"XDG_CONFIG_HOME": "xdg"}, ".config"),
        ("darwin", BOTH, "xdg"),
        ("darwin", {}, ".config"),
        ("linux", BOTH, "xdg"),
        ("linux", {"APPDATA": "Роуминг"}, ".config"),
    ],
)
def test_the_folder_has_not_moved(monkeypatch, tmp_path, platform, variables, parent):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in BOTH:
        monkeypatch.delenv(name)
    for name, place in variables.items():
        monkeypatch.setenv(name, str(tmp_path / place))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        folder = user_folder()
    assert folder == tmp_path / parent / "relgui" and folder.is_dir()


def test_an_empty_variable_counts_as_unset(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in BOTH:
        monkeypatch.setenv(name, "")
    assert user_folder() == tmp_path / ".config" / "relgui"

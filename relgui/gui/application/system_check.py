"""Qt aborts without its system libraries, and blames the wrong one. So look before loading it."""

import ctypes
import os
import sys

from relgui.text.catalogue import _

# Each library with its Debian package and its Fedora package.
_COMMON_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_X11_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
} | {
    f"libxcb-{part}.so.0": (f"libxcb-{part}0", "libxcb")
    for part in ("randr", "render", "shape", "shm", "xfixes")
}


def obstacle() -> str | None:
    """Say why no window can open here and what to do about it, or give None if one can."""
    if not sys.platform.startswith("linux"):
        return None
    wayland, x11_display = os.environ.get("WAYLAND_DISPLAY"), os.environ.get("DISPLAY")
    default_platform = "wayland" if wayland else "xcb"
    uses_x11 = (os.environ.get("QT_QPA_PLATFORM") or default_platform).startswith("xcb")
    needed = dict(_COMMON_LIBRARIES)
    if uses_x11:
        needed |= _X11_LIBRARIES
    missing = [packages for library, packages in needed.items() if not _can_load(library)]
    if missing:
        debian, fedora = (" ".join(dict.fromkeys(names)) for names in zip(*missing))
        return (
            _("The window needs system libraries that are not installed. Install them with:")
            + f"\n  sudo apt install {debian}    (Debian, Ubuntu)"
            + f"\n  sudo dnf install {fedora}    (Fedora)"
        )
    if uses_x11 and not x11_display:
        return _("There is no display for the window. The commands in “relgui --help” need none.")
    return None


def _can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

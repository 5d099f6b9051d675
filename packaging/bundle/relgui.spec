# A folder that runs without Python: python packaging/run.py bundle
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
sys.path[:0] = [str(HERE), str(ROOT)]

import contents
import notices

found = Analysis(
    [str(ROOT / "relgui" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=contents.data_files(ROOT),
    # Views and studies are imported by name.
    hiddenimports=collect_submodules("relgui.gui.panels") + collect_submodules("relgui.studies"),
    module_collection_mode={"docx": "pyz+py"},  # it reaches its templates through its folders
    excludes=contents.UNUSED_MODULES,
)
binaries = contents.needed_binaries(found.binaries)
datas = contents.needed_data(found.datas, found.binaries, binaries)
archive = PYZ(found.pure)
icon = contents.windows_icon(ROOT, Path(workpath)) if sys.platform == "win32" else None


def program(name, console):
    return EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


programs = [program("relgui", True)]
if sys.platform == "win32":
    programs.append(program("relguiw", False))
folder = Path(COLLECT(*programs, binaries, datas, name="relgui").name)
notices.write(ROOT, folder, [source for _name, source, _kind in (*found.pure, *binaries, *datas)])
contents.add_desktop_files(ROOT, folder)

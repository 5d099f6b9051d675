# A folder that runs without Python: python packaging/run.py bundle
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
sys.path[:0] = [str(HERE), str(ROOT)]

import contents
import notices

analysis = Analysis(
    [str(ROOT / "relgui" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=list(contents.data_folders(ROOT).items()),
    # Views and studies are imported by name.
    hiddenimports=collect_submodules("relgui.gui.panels") + collect_submodules("relgui.studies"),
    module_collection_mode={"docx": "pyz+py"},  # it reaches its templates through its folders
    excludes=contents.UNUSED_MODULES,
)
modules = list(map(contents.BundleEntry._make, analysis.pure))
all_binaries = list(map(contents.BundleEntry._make, analysis.binaries))
all_data = list(map(contents.BundleEntry._make, analysis.datas))
binaries = contents.needed_binaries(all_binaries)
data = contents.needed_data(all_data, set(all_binaries) - set(binaries))
archive = PYZ(analysis.pure)
icon = None
if sys.platform == "win32":
    icon = contents.windows_icon(ROOT, Path(workpath))


def program(name, console):
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon
    )


programs = [program("relgui", console=True)]
if sys.platform == "win32":
    programs.append(program("relguiw", console=False))
# PyInstaller saves its lists as text, and reads them back as plain tuples.
files = [tuple(entry) for entry in (*binaries, *data)]
folder = Path(COLLECT(*programs, files, name="relgui").name)
notices.write_notices(ROOT, folder, [entry.source for entry in (*modules, *binaries, *data)])
contents.add_desktop_files(ROOT, folder)

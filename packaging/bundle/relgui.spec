# A folder that runs without Python: python packaging/run.py bundle
import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
sys.path[:0] = [str(HERE), str(HERE.parent), str(ROOT)]

import contents
import notices
import source_modules

analysis = Analysis(
    [str(ROOT / "relgui" / "__main__.py"), str(HERE.parent / "trial.py")],
    pathex=[str(ROOT)],
    datas=list(contents.data_folders(ROOT).items()),
    hiddenimports=source_modules.own_modules(),
    # docx reaches its templates through its folders, and numba names its cache after the sources.
    module_collection_mode={"docx": "pyz+py", "relgui.lifecycle": "py"},
    excludes=contents.unused_modules(source_modules.imported_names()),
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


def program(name, console, without="trial"):
    scripts = [script for script in analysis.scripts if script[0] != without]
    return EXE(archive, scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# It stays in the build's folder, for check_bundle.py to run among the bundle's libraries.
program("trial", console=True, without="__main__")
programs = [program("relgui", console=True)]
if sys.platform == "win32":
    programs.append(program("relguiw", console=False))
# PyInstaller saves its lists as text, and reads them back as plain tuples.
files = [tuple(entry) for entry in (*binaries, *data)]
folder = Path(COLLECT(*programs, files, name="relgui").name)
contents.strip_symbols(folder)
notices.write_notices(ROOT, folder, [entry.source for entry in (*modules, *binaries, *data)])
contents.add_desktop_files(ROOT, folder)

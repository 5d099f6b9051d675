"""The packages to install. Everything else about the build is in pyproject.toml.

That file can find packages or list them, but not both, and these two lie outside relgui/.
"""

from setuptools import find_namespace_packages, setup

FOLDERS_AS_PACKAGES = ["relgui.resources", "relgui.docs"]

setup(packages=find_namespace_packages(include=["relgui", "relgui.*"]) + FOLDERS_AS_PACKAGES)

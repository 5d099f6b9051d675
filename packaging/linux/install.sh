#!/usr/bin/env bash
# Put relgui in this user's menu, and have it open .rbd files.
#   install.sh [PROGRAM]    by default the bundle's, the clone's, or the one on the PATH
#   install.sh --remove
set -euo pipefail
here=$(dirname "$(realpath "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/relgui.desktop
kind=$data/mime/packages/relgui.xml
icon=$data/icons/hicolor/scalable/apps/relgui.svg

first() {
  for path in "$@"; do
    if [ -f "$path" ]; then realpath -s "$path"; return; fi
  done
  echo "Not found: $*" >&2
  return 1
}

if [ "${1:-}" = --remove ]; then
  rm -f "$entry" "$kind" "$icon"
else
  if [ $# = 0 ]; then
    set -- "$here/../relgui" "$here/../../.venv/bin/relgui" "$(command -v relgui || true)"
  fi
  program=$(first "$@")
  case $program in
    *[\"\`\$\\%]*) echo "A menu entry cannot hold this path: $program" >&2; exit 1 ;;
  esac
  install -Dm644 "$(first "$here/relgui.svg" "$here/../../resources/relgui.svg")" "$icon"
  install -Dm644 "$here/relgui.xml" "$kind"
  mkdir -p "$(dirname "$entry")"
  { grep -v ^Exec= "$here/relgui.desktop"; echo "Exec=\"$program\" %f"; } > "$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi

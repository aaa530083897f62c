#!/bin/sh
# Installs what is missing and builds into build/. The log is build/build.log, and is shown on failure.
# Usage: build.sh [build|test] [cmake options]
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
purpose=${1:-build}
[ $# -eq 0 ] || shift
log=$root/build/build.log

"$root/scripts/install-deps.sh" "$purpose"
if [ "$purpose" = test ]; then target=all; else target=urlua_product; fi
mkdir -p "$root/build"
[ -x "$root/build/urlua" ] || echo "Building urlua; the log is $log" >&2
if ! { cmake -S "$root" -B "$root/build" "$@" && cmake --build "$root/build" --parallel "$(nproc)" --target "$target"; } >"$log" 2>&1
then
  cat "$log" >&2
  echo "The build failed." >&2
  exit 1
fi

#!/bin/sh
# Installs what is missing and builds into build/. Usage: build.sh [build|test] [cmake options]
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
purpose=${1:-build}
[ $# -eq 0 ] || shift

"$root/scripts/install-deps.sh" "$purpose"
if [ "$purpose" = test ]; then targets=all; else targets=urlua; fi
cmake -S "$root" -B "$root/build" --log-level=WARNING "$@" >&2
cmake --build "$root/build" --parallel "$(nproc)" --target "$targets" >&2

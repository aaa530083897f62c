#!/bin/sh
# Builds urlua, and prints its speed and memory as ratios within one run. It takes about a minute.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/build.sh" test -DURLUA_TESTS=ON
exec "$root/build/urlua" "$root/tests/figures/speed.lua" "$root/build" "$@"

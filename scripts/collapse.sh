#!/bin/sh
# Builds urlua, and runs the main job with the given flags.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/build.sh"
exec "$root/build/urlua" "$root/examples/collapse.lua" "$@"

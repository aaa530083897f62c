#!/bin/sh
# Builds urlua, and runs the tests. Arguments go to ctest, as in: test.sh -R checkpoint
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/build.sh" test -DURLUA_TESTS=ON
exec ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"

#!/bin/sh
# Builds with the sanitizers into build-sanitize/, and fuzzes the checkpoint reader. Usage: fuzz.sh [seconds]
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
build=$root/build-sanitize
"$root/scripts/install-deps.sh" ci
cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_C_FLAGS=-O1 -DURLUA_SANITIZE=ON -DURLUA_FUZZ=ON -DURLUA_WERROR=ON
cmake --build "$build" --parallel "$(nproc)"
mkdir -p "$build/corpus"
"$build/tests/fuzz_seeds" "$build/corpus"
exec "$build/tests/fuzz_checkpoint" -max_total_time="${1:-600}" -timeout=20 -verbosity=0 -print_final_stats=1 \
  -artifact_prefix="$build/" "$build/corpus"

#!/bin/bash
# Installs what is missing, builds, and runs the tests.
# Arguments go to `meson test`.
set -euo pipefail
# shellcheck source=.ci/setup.sh
source "$(dirname "$0")/../.ci/setup.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}"
build all

status=0
meson test -C "$build_dir" --print-errorlogs "$@" || status=$?
log=$build_dir/meson-logs/testlog.json
passed=$(grep -c '"result": "OK"' "$log" || true)
echo "$passed passed, $(($(wc -l <"$log") - passed)) failed"
exit "$status"

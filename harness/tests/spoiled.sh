#!/usr/bin/env bash
# The regression must fail when a quadrature weight is wrong.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh

for problem in olmstead1000 fem1000; do
    exits 1 "$build/test-spoiled-harness" regress "$problem" results/reference 1 && says FAILED
done

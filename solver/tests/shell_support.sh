# Shared by the shell tests. They start at the top of the checkout, with the build folder as $1.
# shellcheck shell=bash disable=SC2034
set -euo pipefail

top=$PWD
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "FAILED: $*" >&2
    cat "$work/out" "$work/err" >&2 2>/dev/null || true
    exit 1
}

# Skips the test elsewhere.  needs_linux WHAT
needs_linux() {
    if [[ $(uname) != Linux ]]; then
        echo "skipped: this test needs $1"
        exit 77
    fi
}

# exits STATUS COMMAND...: the command's output is left in $work/out and $work/err.
exits() {
    local status=0
    "${@:2}" >"$work/out" 2>"$work/err" </dev/null || status=$?
    [[ $status == "$1" ]] || fail "exit $status, not $1: ${*:2}"
}

says() {
    cat "$work/out" "$work/err" | grep -F -- "$1" >/dev/null || fail "the output does not say '$1'"
}

# The output is one JSON object, on which the jq expression is true.
json() {
    jq -es "length == 1 and (.[0] | $1)" "$work/out" >/dev/null || fail "the JSON fails: $1"
}

# Writes the five-point Laplacian with a drift on a SIDE by SIDE grid.
grid_matrix() {
    awk -v m="$1" 'BEGIN {
        print "%%MatrixMarket matrix coordinate real general"
        print m * m, m * m, 5 * m * m - 4 * m
        for (k = 1; k <= m * m; k++) {
            print k, k, 4
            if ((k - 1) % m) { print k, k - 1, -1.01; print k - 1, k, -0.99 }
            if (k > m) { print k, k - m, -1; print k - m, k, -1 }
        }
    }'
}

identity_matrix() {
    echo "%%MatrixMarket matrix coordinate real general"
    echo "$1 $1 $1"
    seq "$1" | awk '{ print $1, $1, 1 }'
}

# The JSON output has just that matrix's eigenvalues in the disk.  has_grid_values SIDE CENTRE RADIUS
has_grid_values() {
    json "[range(1; $1 + 1) | . * 3.141592653589793 / ($1 + 1) | cos] as \$c
        | ([\$c[] as \$x | \$c[] | 4 - 2 * (0.9999 | sqrt) * \$x - 2 * . | select(. - $2 | fabs < $3)] | sort) as \$truth
        | .status == \"converged\" and .count > 0 and .count == (\$truth | length)
          and ([[.eigenvalues, \$truth] | transpose[] | .[0][0] - .[1] | fabs] | max < 1e-8)"
}

#!/usr/bin/env bash
# The command's goals at the ends of a spectrum, by each way that the plan has to them.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
rfeast=$build/rfeast
cd "$work"
values='([.eigenvalues[] | map(. * 1e6 | round / 1e6 + 0)] | sort)'

grid_matrix 30 >grid.mtx
corner='((2 + 2 * (0.9999 | sqrt)) * (3.141592653589793 / 31 | cos))'
for engine in auto products krylov; do
    for goal in "rightmost 4 +" "largest 4 +" "leftmost 4 -"; do
        exits 0 "$rfeast" solve grid.mtx "--${goal%% *}" 1 --engine "$engine" --verify --left-vectors y.mtx --plot x.svg --json
        json ".count == 1 and .exact_count == 1 and (${goal#* } $corner - .eigenvalues[0][0] | fabs < 1e-9) and .conditions[0] >= 1"
    done
done
exits 0 "$rfeast" solve grid.mtx --rightmost 2 --engine products --json
json '.engine == "products" and .products > 0'
exits 3 "$rfeast" solve grid.mtx --rightmost 2 --engine products --max-products 30 && says "too few"
exits 1 "$rfeast" solve grid.mtx --interval 1,2 --engine products && says "products cannot serve"

# A stiff string with its modes near -(k pi)^2, and an unstable pair far up the imaginary axis.
awk 'BEGIN {
    n = 2000; h = (n + 1)^2
    print "%%MatrixMarket matrix coordinate real general"
    print n + 2, n + 2, 3 * n + 4
    for (k = 1; k <= n; k++) { print k, k, -2 * h; if (k > 1) { print k, k - 1, h; print k - 1, k, h } }
    print n + 1, n + 1, 0.5; print n + 2, n + 2, 0.5; print n + 1, n + 2, 4000; print n + 2, n + 1, -4000
    print 1, n + 1, 1e-6; print n + 1, 1, 1e-6
}' >stiff.mtx
exits 0 "$rfeast" solve stiff.mtx --rightmost 1 --json && json "$values == [[0.5, -4000], [0.5, 4000]]"

# One unknown of the string has no mass, so B is singular.
awk 'BEGIN {
    print "%%MatrixMarket matrix coordinate real general"
    print 2002, 2002, 2001
    for (k = 1; k <= 2002; k++) if (k != 9) print k, k, 1
}' >mass.mtx
exits 0 "$rfeast" solve stiff.mtx mass.mtx --rightmost 2 --json && json "$values == [[0.5, -4000], [0.5, 4000]]"

for wrong in "--rightmost 0" "--largest 1 --leftmost 1" "--largest 1 --center 0" "--largest 1 --max-products -1"; do
    read -r -a words <<<"$wrong"
    exits 2 "$rfeast" solve grid.mtx "${words[@]}"
done

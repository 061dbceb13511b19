#!/usr/bin/env bash
# Polynomial and nonlinear problems from the command.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
cd "$work"
grid_matrix 12 >grid.mtx
identity_matrix 144 >i.mtx
identity_matrix 1 >one.mtx
solve=("$build/rfeast" solve)
count=("$build/rfeast" count)

# A - z I, written in three ways.
region=(--center 2 --radius 0.3 --json)
exits 0 "${solve[@]}" grid.mtx i.mtx --functions '1; -z' "${region[@]}" && has_grid_values 12 2 0.3
exits 0 "${solve[@]}" grid.mtx i.mtx --functions 'exp(z); -z*exp(z)' "${region[@]}" --threads 2 --parts 4 &&
    has_grid_values 12 2 0.3 && json '.parts >= 2'
exits 0 "${solve[@]}" grid.mtx i.mtx i.mtx --functions '1/(z-5); -1; -5/(z-5)' "${region[@]}" --verify \
    --vectors x.mtx --left-vectors y.mtx --plot plot.svg --explain && has_grid_values 12 2 0.3
json '.exact_count == .count and (.conditions | length) == .count'
grep -q '<svg' plot.svg || fail "there is no plot"
[[ -s x.mtx && -s y.mtx ]] || fail "there are no vectors"

# 1 + z + z^2 + z^3 has the roots -1, -i and i.
cubic=(one.mtx one.mtx one.mtx one.mtx --polynomial)
exits 0 "${solve[@]}" "${cubic[@]}" --center 0 --radius 2 --json
json '[.eigenvalues[] | map(. * 1e9 | round / 1e9)] | sort == [[-1, 0], [0, -1], [0, 1]]'
exits 0 "${solve[@]}" "${cubic[@]}" --nearest 1 --center 0.8i --json && json '.eigenvalues[0][1] > 0.999'
exits 0 "${solve[@]}" "${cubic[@]}" --interval -2,2 --json && json '.count == 1'
exits 0 "${count[@]}" "${cubic[@]}" --rectangle -2,2,-0.5,2 --exact --json && json '.count == 2'

# tan z has 5 roots and 4 poles here.
tangent=(one.mtx --functions 'sin(z)/cos(z)' --center 0 --radius 7 --json)
exits 0 "${solve[@]}" "${tangent[@]}" && json '[.eigenvalues[][0] / 3.14159265 | round] == [-2, -1, 0, 1, 2]'
exits 0 "${count[@]}" "${tangent[@]}" --exact && json '.count == 5'

near=(--center 0 --radius 2)
exits 1 "${solve[@]}" one.mtx one.mtx --functions '1; sqrt(z-1)' "${near[@]}" && says "branch cut" && says "i*sqrt(a-z)"
exits 1 "${solve[@]}" one.mtx one.mtx --functions '1; exp(1000*z)' "${near[@]}" && says "function 2 is not finite"
exits 1 "${solve[@]}" one.mtx i.mtx --polynomial "${near[@]}" && says "the sizes must match"
exits 2 "${solve[@]}" one.mtx one.mtx --functions '1; 2z' "${near[@]}" && says "function 2, column 5"
exits 2 "${solve[@]}" one.mtx one.mtx --functions '1' "${near[@]}" && says "1 function for 2 matrices"
exits 2 "${solve[@]}" one.mtx one.mtx one.mtx "${near[@]}" && says "--polynomial"
exits 2 "${solve[@]}" "${cubic[@]}" --functions z "${near[@]}" && says "not both"

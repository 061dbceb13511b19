#!/usr/bin/env bash
# rfeast-mpi on 1 to 4 ranks. $2 says whether it has MUMPS.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
# Open MPI keeps memory until the process ends.
export ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0
export MPIEXEC_TIMEOUT=120
mpirun=(scripts/mpirun.sh)
grid_matrix 20 >"$work/grid.mtx"
solve=("$build/rfeast-mpi" solve "$work/grid.mtx" --center 2 --radius 0.3 --json)

solves() {
    exits 0 "${mpirun[@]}" "$1" "${solve[@]}" "${@:2}" && has_grid_values 20 2 0.3
}

fails_once() {
    exits "$1" "${mpirun[@]}" "${@:3}" && says "$2"
    [[ $(grep -c '^rfeast: ' "$work/err") == 1 ]] || fail "not one message"
}

# The program is built only where the linker has --wrap.  survives_failures GROUP-SIZE [krylov | parts]
survives_failures() {
    [[ ! -x $build/test-mpi-failure ]] || exits 0 "${mpirun[@]}" 3 "$build/test-mpi-failure" "$@"
}

# Three ranks share 8 nodes unevenly, and with 3 nodes for four ranks one has none.
for ranks in 1 2 3 4; do
    solves "$ranks" --nodes 16 --vectors "$work/x.mtx"
done
solves 4 --nodes 6
solves 3 --method rfeast
solves 3 --left-vectors "$work/y.mtx" && json '(.conditions | length) == .count'
solves 2 --tol 1e-15
solves 2 --verify && json '.exact_count == .count'
exits 3 "${mpirun[@]}" 2 "${solve[@]}" --method feast --max-iter 1 && json '.status == "not_converged"'
survives_failures 1
survives_failures 1 krylov
survives_failures 1 parts

solves 2 --parts 5 && json '.parts >= 5'
solves 3 --parts 2 --engine contour --left-vectors "$work/y.mtx" && json '.parts >= 2'
solves 2 --engine krylov && json '.engine == "krylov"'
printf '%s\n' "%%MatrixMarket matrix coordinate real symmetric" "3 3 4" "1 1 2" "2 1 1" "2 2 2" "3 3 6" >"$work/three.mtx"
lowest=("$build/rfeast-mpi" solve "$work/three.mtx" --lowest 2 --json)
exits 0 "${mpirun[@]}" 3 "${lowest[@]}" && json '[.eigenvalues[][0] | round] == [1, 3]'

identity_matrix 400 >"$work/i.mtx"
terms=("$work/i.mtx" --functions 'exp(z); -z*exp(z)')
solves 2 "${terms[@]}" --verify && json '.engine == "toar" and .exact_count == .count'
solves 3 "${terms[@]}" --parts 5 --left-vectors "$work/y.mtx" && json '.parts >= 3 and (.conditions | length) == .count'
exits 0 "${mpirun[@]}" 2 "$build/rfeast-mpi" solve "$work/grid.mtx" "${terms[@]}" --nearest 3 --center 0 --json && json '.count == 3'
fails_once 1 "branch cut" 2 "${solve[@]}" "$work/i.mtx" --functions '1; sqrt(z-2)'

fails_once 2 "unknown option" 3 "${solve[@]}" --frobnicate
fails_once 1 "group size" 2 "${solve[@]}" --group-size 3

# One rank alone gets more arguments. Open MPI 5 can crash on its own form of that, A : -n 1 B.
cat >"$work/on-rank.sh" <<'END'
rank=$1 first=$2 second=$3
shift 3
[ "$OMPI_COMM_WORLD_RANK" != "$rank" ] || set -- "$@" "$first" "$second"
exec "$@"
END
fails_once 1 "cannot open" 2 sh "$work/on-rank.sh" 1 --quiet "$work/absent.mtx" "${solve[@]}"
fails_once 1 "needs at least" 3 sh "$work/on-rank.sh" 2 --memory 1M "${solve[@]}"

if [[ $2 == TRUE ]]; then
    solves 2 --backend mumps
    solves 2 --group-size 2 && json '.backend == "mumps"'
    solves 3 --group-size 2
    solves 4 --group-size 2
    solves 3 --group-size 2 --parts 3 && json '.parts >= 3'
    exits 0 "${mpirun[@]}" 3 "${lowest[@]}" --group-size 2 && json '.backend == "mumps" and .count == 2'
    survives_failures 2
fi

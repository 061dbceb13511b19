#!/usr/bin/env bash
# Under --memory the answer stays the same and the peak stays near the limit, or the run is refused.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
needs_linux "GNU time"
grid_matrix 150 >"$work/grid.mtx"
measured=(env time -f %M -o "$work/peak" "$build/rfeast" solve --json --threads 2)
solve=("${measured[@]}" "$work/grid.mtx" --center 0.05 --radius 0.004)

# peak_is_within MIB
peak_is_within() {
    local peak=$(($(tail -n 1 "$work/peak") / 1024))
    echo "a peak of $peak MiB under a limit of $1 MiB"
    ((peak * 10 <= $1 * 11)) || fail "that is too much"
}

# Each refusal names an amount. Follows them up to the least `limit` that works.
find_least_limit() {
    limit=20
    while ! "${solve[@]}" "$@" --memory "${limit}M" >"$work/out" 2>"$work/err"; do
        needed=$(grep -oE 'at least [0-9]+' "$work/err" | grep -oE '[0-9]+') || fail "no amount is named"
        ((needed > limit)) || fail "the amount named is no more than the limit"
        limit=$((needed + 1))
    done
    ((limit > 20)) || fail "20M was not refused"
    has_grid_values 150 0.05 0.004
    peak_is_within "$limit"
}

find_least_limit
json '.engine == "krylov"'

# Where the contour does not fit, the Krylov engine answers, whatever count it is told. The resident
# memory varies by a MiB or two between runs, so this run finds its own least limit.
find_least_limit --count 3000
json '.engine == "krylov"'
exits 1 "${solve[@]}" --memory "${limit}M" --engine contour

for backend in klu ${2:+"$2"}; do
    exits 0 "${solve[@]}" --backend "$backend" && has_grid_values 150 0.05 0.004
    unlimited=$(jq .factorizations "$work/out")
    find_least_limit --backend "$backend"
    json ".factorizations > $unlimited"
done

# The choice of back end must not refuse a limit that one of them can keep.
for extra in 10 30 60; do
    exits 0 "${solve[@]}" --memory "$((limit + extra))M" --engine contour && has_grid_values 150 0.05 0.004
done

# Parts keep to a limit that the whole region would not, and what cannot fit is not passed off as done.
crowded=("${measured[@]}" "$work/grid.mtx" --center 0.2 --radius 0.07)
exits 0 "${crowded[@]}" --memory 160M && has_grid_values 150 0.2 0.07 && json '.parts > 1'
peak_is_within 160
exits 3 "${crowded[@]}" --memory 70M --parts 8 --engine krylov && says "memory"
peak_is_within 70

# Left vectors and reading keep to the limit too.
grid_matrix 100 >"$work/drift.mtx"
exits 0 "${measured[@]}" "$work/drift.mtx" --center 0.1 --radius 0.1 --memory 130M --left-vectors "$work/left.mtx"
peak_is_within 130
printf '%s\n' '%%MatrixMarket matrix coordinate real general' '100000000 100000000 1' '1 1 1' >"$work/long.mtx"
exits 1 "${measured[@]}" "$work/long.mtx" --lowest 1 --memory 100M && says "memory"
peak_is_within 100

# Under a limit on the address space the command answers, or says that memory is short. The loader
# itself refuses the smallest, with the status 127.
answers=0
for mib in 100 150 200 250 300 350 400 500 700 1000 1500; do
    status=0
    (ulimit -v $((mib * 1024)) && OMP_NUM_THREADS=8 timeout 60 "$build/rfeast" solve --json "$work/grid.mtx" \
        --center 0.05 --radius 0.004) >"$work/out" 2>"$work/err" || status=$?
    if ((status == 0)); then
        has_grid_values 150 0.05 0.004
        answers=$((answers + 1))
    elif ((status != 127)); then
        ((status == 1 || status == 3)) || fail "the status is $status under $mib MiB"
        says "memory"
    fi
done
((answers >= 3)) || fail "only $answers limits on the address space gave an answer"

# Many threads must not be what breaks a limit.
for engine in contour krylov; do
    exits 0 "${solve[@]}" --threads 64 --memory 400M --engine "$engine" && has_grid_values 150 0.05 0.004
done

# Near 4 the diagonal of zB - A vanishes, so MUMPS puts off its pivots and outgrows its analysis.
if [[ ${2-} == mumps ]]; then
    grid_matrix 100 >"$work/small.mtx"
    exits 0 "${measured[@]}" "$work/small.mtx" --center 4.00001 --radius 0.000003 --tol 1e-6 --nodes 32 \
        --backend mumps --memory 200M && has_grid_values 100 4.00001 0.000003
    json '.factorizations > .nodes / 2'
    peak_is_within 200
fi

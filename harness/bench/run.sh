#!/usr/bin/env bash
# run.sh kernel|python|dense|jobs: times the panel kernels or Python's overhead on the paper's six, the
# dense routines against LAPACK, or sweeps and small solves against SciPy.
# These look inside one process, so they are no studies.
# shellcheck source=scripts/common.sh
. scripts/common.sh

export RESULTS=${RESULTS:-results/latest}
benchmark=$1
mkdir -p "$RESULTS/tables"

# Prints the problems from files as `rfeast-harness list` does, or those of them that PROBLEMS names.
ready_problems() {
    local names
    read -r -a names < <("$HARNESS" list | awk -F'\t' -v wanted=" ${PROBLEMS-} " '
        $8 != "-" && (wanted == "  " || index(wanted, " " $1 " ")) { printf "%s ", $1 } END { print "" }')
    [[ ${#names[@]} != 0 ]] || return 0
    fetch_problems "${names[@]}" >&2
    "$HARNESS" list "${names[@]}" |
        awk -F'\t' '$2 == "ready" { print; next } { print "SKIPPED: " $1 " lacks its matrices" >"/dev/stderr" }'
}

# Runs a program that prints a header without arguments, and a problem's rows with them.
# rows_by_files PROBLEMS PROGRAM...
rows_by_files() {
    local name re im radius a b
    "${@:2}"
    while IFS=$'\t' read -r name _ re im radius _ _ a _ b; do
        local files=("$a")
        [[ $b == - ]] || files+=("$b")
        echo "$name: $benchmark" >&2
        "${@:2}" "$name" "$re" "$im" "$radius" "${files[@]}"
    done <<<"$1"
}

run_kernel() {
    rows_by_files "$1" "${BUILD:-build}/rfeast-kernel-bench"
}

run_python() {
    rows_by_files "$1" "$venv/bin/python" harness/bench/python_overhead.py
}

# Our loops for AVX2 are timed too, against OpenBLAS's for the same.
run_dense() {
    local program=${BUILD:-build}/rfeast-dense-bench rows
    "$program" --header
    rows=$("$program")
    echo "$rows"
    [[ $rows != *,avx512,* ]] || RFEAST_KERNEL=avx2 OPENBLAS_CORETYPE=Haswell "$program"
}

run_jobs() {
    "$venv/bin/python" harness/bench/python_jobs.py
}

problems=own
[[ $benchmark == jobs || $benchmark == dense ]] || problems=$(ready_problems)
if [[ -z $problems ]]; then
    echo "The benchmark '$benchmark' is skipped: none of the paper's six is chosen and ready."
    exit
fi
write_whole "$RESULTS/$benchmark.csv" "run_$benchmark" "$problems"
scripts/environment.sh "$RESULTS/$benchmark-environment.txt"
"$HARNESS" bench-report "$RESULTS"
cat "$RESULTS/tables/$benchmark.md"

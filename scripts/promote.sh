#!/usr/bin/env bash
# Copies results/latest to the committed reference, and redraws what is made from it. The tests and
# the manual rest on the reference, so only runs that cover all their problems are taken.
# shellcheck source=scripts/common.sh
. scripts/common.sh

latest=results/latest
promoted=false

# Whether a CSV file has rows for every problem of a manifest, or for those that an awk pattern selects.
covers() {
    [[ -f $latest/$1 ]] || return 1
    local left_out
    left_out=$(MANIFEST=$2 "$HARNESS" list | awk -F'\t' "${3-}"' { print $1 }' |
        grep -vxFf <(cut -d, -f 1 "$latest/$1") | xargs) || true
    [[ -z $left_out ]] || echo "$latest/$1 is not promoted: it lacks $left_out"
    [[ -z $left_out ]]
}

promote() {
    mkdir -p "$reference"
    for file; do
        write_whole "$reference/$file" cat "$latest/$file"
    done
    promoted=true
}

# Our added experiments need no dense baseline, so a run that cut those off serves for them.
if covers convergence.csv matrices/problems.txt && covers floors.csv matrices/problems.txt; then
    promote floors.csv seeds.csv failures.csv
    if covers spectrum.csv matrices/problems.txt && ! grep -q lower-bound "$latest/timing.csv"; then
        promote {problems,convergence,subspace,eigenvalues,checks,spectrum,timing,filter}.csv environment.txt
        rm -f "$reference/added-environment.txt"
    else
        write_whole "$reference/added-environment.txt" cat "$latest/environment.txt"
        echo "The paper's experiments are not promoted: baselines were cut off. Leave DENSE_SECONDS unset."
    fi
elif [[ -f $latest/convergence.csv ]]; then
    echo "The experiments are not promoted: that takes a run of all problems with FULL=1."
fi
# These read their matrices from files, which the built-in problems lack.
for name in kernel python; do
    if covers $name.csv matrices/problems.txt "\$8 != \"-\""; then
        promote $name.csv $name-environment.txt
    fi
done
for name in dense jobs; do
    [[ ! -f $latest/$name.csv ]] || promote $name.csv $name-environment.txt
done
for name in peers modes parts products nonlinear large suite-small suite-medium suite-large; do
    [[ -f $latest/studies/$name/runs.csv ]] || continue
    if [[ -f $latest/studies/$name/whole ]]; then
        # The checksums of the programs and the runs' output stay behind, since they name local paths.
        mkdir -p "$reference/studies/$name/study"
        promote studies/$name/{{runs,problems,solvers,histories}.csv,environment.txt,study/{problems,solvers,settings}.txt}
    else
        echo "The study $name is not promoted: it was interrupted, or left out a problem or a solver."
    fi
done
if ! $promoted; then
    echo "error: $latest holds no complete run" >&2
    exit 1
fi
RESULTS=$reference scripts/figures.sh

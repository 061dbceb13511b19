#!/usr/bin/env bash
# Ordinary exports of pandas, R, NumPy, Octave, PETSc and MATLAB, each with its right outcome, where
# they are at hand. $2 is 1 if the build has libarchive, matio and HDF5.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
samples=${EXPORT_SAMPLES:-$top/../shared/exports}
if [[ ! -f $samples/expected.tsv || $2 != 1 ]]; then
    echo "skipped: this test needs $samples, libarchive, matio and HDF5"
    exit 77
fi
cd "$samples"

# The part of each refusal that names its cause.  cause_in OUTCOME
cause_in() {
    case $1 in
    *"look like __float128"*) echo "look like __float128" ;;
    *"look like complex single"*) echo "look like complex single" ;;
    *"two values"*) echo "two values" ;;
    *parentheses*) echo "(1.25) in parentheses" ;;
    *) echo "$1" ;;
    esac
}

# An outcome is "exit 1: cause", or the real parts and perhaps "each + 0.3i".
rows=0
while IFS=$'\t' read -r arguments outcome; do
    read -r -a words <<<"$arguments"
    rows=$((rows + 1))
    if [[ $outcome == exit* ]]; then
        exits 1 "$build/rfeast" solve "${words[@]}"
        says "$(cause_in "$outcome")"
        continue
    fi
    values=${outcome%%,*}
    imaginary=0
    [[ ! $outcome =~ each\ \+\ ([0-9.]+)i ]] || imaginary=${BASH_REMATCH[1]}
    exits 0 "$build/rfeast" solve "${words[@]}" --json
    json "[${values// /,}] as \$truth | .count == (\$truth | length) and
          ([[.eigenvalues, \$truth] | transpose[] | (.[0][0] - .[1], .[0][1] - $imaginary) | fabs] | max < 1e-6)"
done < <(tail -n +2 expected.tsv)
((rows > 0)) || fail "expected.tsv has no rows"

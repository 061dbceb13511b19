#!/usr/bin/env bash
# Decides which problems a run covers: fetches their matrices, and writes RESULTS/problems.csv and
# the stamps on which the parts depend. With --skipped it only says again what was left out.
# shellcheck source=scripts/common.sh
. scripts/common.sh
results=${RESULTS:-results/latest}

say_skipped() {
    local skipped
    skipped=$(awk -F, '$2 == "missing" { printf " %s", $1 }' "$results/problems.csv")
    [[ -n $skipped ]] || return 0
    echo "SKIPPED, because their matrices could not be had:$skipped"
    echo "To get them, run again with a network and without OFFLINE=1, or set MATRIX_MIRROR to a"
    echo "folder that holds the files of matrices/catalog.txt. Your own files must be readable."
}

# Leaves the file's date alone if its content would not change.
stamp() {
    if [[ ! -f $1 || $(<"$1") != "$2" ]]; then
        write_whole "$1" printf '%s\n' "$2"
    fi
}

describe() {
    local name status re im radius count a a_file b b_file origin pencil
    echo "problem,status,origin,center_re,center_im,radius,s,pencil"
    while IFS=$'\t' read -r name status re im radius count a a_file b b_file; do
        [[ $a_file == - && $b_file == - ]] && origin=built-in || origin="file"
        pencil=$(printf '%s\n' "$a" "$b" | cksum)
        echo "$name,$status,$origin,$re,$im,$radius,$count,${pencil%% *}"
        [[ $status == ready ]] || continue
        mkdir -p "$results/parts/$name"
        stamp "$results/parts/$name/problem.txt" \
            "$re $im $radius $count $a $b $(cat -- "$a_file" "$b_file" </dev/null | cksum)"
    done <<<"$1"
}

if [[ ${1-} == --skipped ]]; then
    say_skipped
    exit
fi

read -r -a wanted <<<"${PROBLEMS-}"
fetch_problems ${wanted[@]+"${wanted[@]}"}
listing=$("$HARNESS" list ${wanted[@]+"${wanted[@]}"} | awk '!seen[$1]++')
if [[ ${STRICT:-0} == 1 && $listing == *$'\tmissing\t'* ]]; then
    echo "error: STRICT=1, and matrices are missing for:$(awk '$2 == "missing" { printf " %s", $1 }' <<<"$listing")" >&2
    exit 1
fi
if [[ $listing != *$'\tready\t'* ]]; then
    echo "Running the built-in problems instead."
    listing+=$'\n'$("$HARNESS" list | awk -F'\t' '$8 == "-" && $10 == "-"')
fi

mkdir -p "$results/parts"
# The joined files belong to the former selection until this run ends.
rm -f "$results/convergence.csv"
write_whole "$results/problems.csv" describe "$listing"
library=$(dirname "$HARNESS")/librfeast.so
[[ -f $library ]] || library=${library%.so}.dylib
stamp "$results/parts/code.txt" "$(cat "$HARNESS" "$library" | cksum)"
stamp "$results/parts/processor.txt" "$(processor)"
say_skipped

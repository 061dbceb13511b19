# For a test that doctors result files and watches the conclusions change. The caller sets
# `tables` to the names of the tables of conclusions, and defines `conclude FOLDER`, which writes them
# to FOLDER/tables.
# shellcheck shell=bash disable=SC2154
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh

sound=$work/sound
doctored=$work/doctored
mkdir -p "$sound/tables"
: >"$work/flipped"

# Prints the rows of the tables in a folder.
rows_in() {
    local table
    for table in "${tables[@]}"; do
        tail -n +3 "$1/tables/$table.md"
    done
}

# doctor FILE AWK-PROGRAM [FILE AWK-PROGRAM]...: concludes from the sound files with these changes. A
# program sees each row but the header, and drops one with `next`.
doctor() {
    rm -rf "$doctored"
    cp -R "$sound" "$doctored"
    while (($#)); do
        awk -F, -v OFS=, "NR == 1 { print; next } $2 { print }" "$sound/$1" >"$doctored/$1"
        cmp -s "$sound/$1" "$doctored/$1" && fail "this changes nothing in $1: $2"
        shift 2
    done
    conclude "$doctored"
}

# ends_in VERDICT TEXT...: for each text, the one row that has it ends in that verdict.
ends_in() {
    local text row
    for text in "${@:2}"; do
        row=$(rows_in "$doctored" | grep -F -- "$text") || fail "no row has '$text'"
        [[ $row != *$'\n'* ]] || fail "several rows have '$text'"
        [[ $row == *"| $1 |" ]] || fail "not '$1': $row"
        [[ $1 != "does not hold" ]] || cut -d '|' -f 2 <<<"$row" >>"$work/flipped"
    done
}

# all_end_in VERDICT FOLDER
all_end_in() {
    if rows_in "$2" | grep -v -- "| $1 |\$"; then
        fail "these rows are not '$1'"
    fi
}

all_were_flipped() {
    if rows_in "$sound" | cut -d '|' -f 2 | grep -vxFf "$work/flipped"; then
        fail "no doctored file turned these rows"
    fi
}

#!/usr/bin/env bash
# tune.sh STUDY [OPTION]...: searches for the fastest right settings of each solver that is SLEPc's,
# and keeps them at the end of STUDY/settings.txt. The options are those of `rfeast-study run`.
#
# Each round is itself a study, whose solvers are the candidates. The first tries the factorizations,
# and the second threads, sizes and a tight tolerance. The best so far competes in both.
# shellcheck source=scripts/common.sh disable=SC2016
. scripts/common.sh

folder=$1
options=("${@:2}")
marker="# Tuned: scripts/tune.sh replaces what follows."
# Beside the study, so that its relative paths hold.
trial=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$trial"' EXIT
cp "$folder/problems.txt" "$trial"

fixed_settings() {
    awk -v marker="$marker" '$0 == marker { exit } { print }' "$folder/settings.txt"
}

tuned_settings() {
    awk -v marker="$marker" 'seen { print } $0 == marker { seen = 1 }' "$folder/settings.txt"
}

# Turns the lines `problem number words` of $trial/candidates into a study.  write_trial SOLVER
write_trial() {
    local number pattern solvers words
    : >"$trial/solvers.txt"
    while read -r number; do
        awk -v solver="$1" -v number="$number" '$1 == solver { $1 = number; print }' "$folder/solvers.txt" >>"$trial/solvers.txt"
    done < <(cut -d ' ' -f 2 "$trial/candidates" | sort -nu)
    while read -r pattern solvers words; do
        # shellcheck disable=SC2053
        [[ $pattern == \#* || -z $pattern || $1 != $solvers ]] || echo "$pattern * $words"
    done < <(fixed_settings) >"$trial/fixed"
    # What the study leaves out stays out.
    awk '$3 == "-"' "$trial/fixed" | cat "$trial/fixed" "$trial/candidates" - >"$trial/settings.txt"
}

# Runs the candidates, and keeps the fastest that is right on each problem.  keep_best SOLVER
keep_best() {
    write_trial "$1"
    rm -rf "$trial/results"
    "$study" run "$trial" --out "$trial/results" "${options[@]}" --repeats 1 >/dev/null
    {
        fixed_settings
        echo "$marker"
        awk -v solver="$1" -F '[, ]+' '
            FILENAME ~ /runs.csv$/ { if ($3 == "right" && (!($1 in least) || $5 < least[$1])) { least[$1] = $5; best[$1] = $2 }; next }
            FILENAME ~ /candidates$/ { if (best[$1] == $2) { $2 = solver; sub(/ count=yes/, ""); print }; next }
            !($2 == solver && $1 in least) { $1 = $1; print }' \
            "$trial/results/runs.csv" "$trial/candidates" <(tuned_settings) | sort -s -k 1,1 |
            awk '{ problem = $1; solver = $2; $1 = $2 = ""; printf "%-22s%-14s%s\n", problem, solver, substr($0, 3) }' |
            awk 'NF > 2'
    } >"$trial/new"
    mv "$trial/new" "$folder/settings.txt"
}

# candidates SOLVER AWK-CODE: the code calls try(words). It has the problem's settings so far in `kept`,
# their factorization in `factors`, and its count in `s`.
candidates() {
    awk -v solver="$1" '
        # A line of settings.txt cannot be empty, and count=yes changes nothing.
        function try(words) { print $1, ++number, "count=yes", words }
        FILENAME ~ /runs.csv$/ { split($0, cell, ","); wanted[cell[1]] = cell[8]; next }
        FILENAME !~ /problems.txt$/ { if ($2 == solver) { problem = $1; $1 = $2 = ""; settings[problem] = substr($0, 3) }; next }
        /^[^#]/ && NF {
            number = 0; kept = settings[$1]; s = wanted[$1]
            factors = match(kept, /--factorization [^ ]+/) ? substr(kept, RSTART, RLENGTH) : ""
            try(kept); '"$2"'
        }' "$trial/results/runs.csv" <(tuned_settings) "$trial/problems.txt" >"$trial/candidates"
}

while read -r solver; do
    echo "Tuning $solver"
    mkdir -p "$trial/results"
    : >"$trial/results/runs.csv"
    candidates "$solver" '
        count = split("cholmod mumps-ldl petsc-ldl petsc-amd petsc umfpack mumps klu", names)
        for (k = 1; k <= count; k++) try("threads=1 --factorization " names[k])'
    keep_best "$solver"
    candidates "$solver" '
        try(factors)
        try(factors " --ncv " int(1.5 * s + 4))
        try("threads=1 " factors " --ncv " int(1.5 * s + 4))
        try("threads=1 " factors " --ncv " (3 * s + 4))
        try("threads=1 " factors " --mpd 120")
        try("threads=1 " factors " --ncv " (3 * s + 4) " --ritz-tol 1e-14")'
    keep_best "$solver"
done < <(awk '/^[^#]/ && /with_slepc/ && !/--method ciss/ { print $1 }' "$folder/solvers.txt")

# Shared by the tests of rfeast-study. The study is $work/study, and its results go to $results.
# shellcheck shell=bash
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh

build=$(cd "$build" && pwd)
study=$build/rfeast-study
results=$work/results
export PATH=$build:$PATH
mkdir "$work/study"
cd "$work/study"

run_study() {
    exits 0 "$study" run . --out "$results" "$@"
}

# cell PROBLEM SOLVER COLUMN, for names without commas or quotes, and the columns before `reason`.
cell() {
    awk -F, -v problem="$1" -v solver="$2" -v name="$3" '
        NR == 1 { for (k = 1; k <= NF; k++) if ($k == name) column = k }
        $1 == problem && $2 == solver { print $column; exit }' "$results/runs.csv"
}

# ruled PROBLEM SOLVER VERDICT [REASON]
ruled() {
    local row
    row=$(grep -F -- "$1,$2," "$results/runs.csv") || fail "$2 did not run on $1"
    [[ $(cell "$1" "$2" verdict) == "$3" && $row == *"${4-}"* ]] || fail "not $3 ${4-}: $row"
}

# diagonal N VALUE...: a diagonal matrix that starts with these values, and goes on with 100 + k.
diagonal() {
    awk -v n="$1" -v first="${*:2}" 'BEGIN {
        count = split(first, values)
        print "%%MatrixMarket matrix coordinate real general\n" n, n, n
        for (k = 1; k <= n; k++) print k, k, (k <= count ? values[k] : 100 + k)
    }'
}

# Writes say.sh, a solver that answers with its first argument. That lists pairs as VALUE:K, where the
# vector is the K-th unit vector.
write_canned_solver() {
    cat >say.sh <<'END'
#!/bin/sh
pairs=$1 n=$(awk 'NR == 2 { print $1; exit }' "$2")
while [ "$1" != --vectors ]; do shift; done
echo "$pairs" | awk -v n="$n" -v file="$2" '{
    print "%%MatrixMarket matrix coordinate real general\n" n, NF, NF >file
    printf "{\"history\": [0.1, 1e-5, 1e-9], \"seconds\": {\"solve\": 1e-4}, \"eigenvalues\": ["
    for (k = 1; k <= NF; k++) {
        split($k, pair, ":")
        print pair[2], k, 1 >file
        printf "%s[%s, 0]", (k > 1 ? ", " : ""), pair[1]
    }
    print "]}"
}'
END
    chmod +x say.sh
}

#!/usr/bin/env bash
# The means and ratios of the tables, compare, and import, on result files whose numbers are known.
# shellcheck source=harness/tests/study_support.sh
. harness/tests/study_support.sh

# folder NAME ROW...
folder() {
    mkdir -p "$1"
    printf '%s\n' problem,solver,verdict,seconds,solve_seconds,limit "${@:2}" >"$1/runs.csv"
}

has_row() {
    grep -qxF -- "$2" "$1" || fail "$1 lacks the row $2: $(cat "$1")"
}

# sqrt((0.9 + 0.1) (3.9 + 0.1)) - 0.1 = 1.9, and a failure counts as the limit: sqrt(0.4 * 10) - 0.1.
folder known p,a,right,0.9,0.09,9.9 p,b,right,0.3,0.24,9.9 p,a/variant,right,0.1,0.01,9.9 \
    q,a,right,3.9,0.39,9.9 q,a,right,1,0.1,9.9 q,a,right,9,0.9,9.9 q,b,right,0.1,0.1,9.9 q,b,wrong,0.1,0.1,9.9 \
    r,a,unjudged,5,5,9.9 r,b,timeout,9.9,,9.9
exits 0 "$study" report known
has_row known/tables/summary.md "| a | 3 | 66% | 2 | 1 | 0 | 0 | 0 | 0 | 1.90 | 0.190 |"
has_row known/tables/summary.md "| b | 3 | 33% | 1 | 0 | 0 | 1 | 0 | 1 | 1.90 | 1.56 |"
has_row known/tables/summary.md "| a/variant | 1 | 100% | 1 | 0 | 0 | 0 | 0 | 0 | - | - |"
has_row known/tables/lead-wall.md "| p |  |  | 0.900 | b | 0.300 | 0.33 |"
folder losses p,a,right,1,1,9 p,b,right,2,2,9 q,a,wrong,1,1,0.1 q,b,right,2,2,9
exits 0 "$study" report losses
grep -q "others win 1 of 2" losses/tables/lead-wall.md || fail "a wrong answer is no loss"
grep -q "^| a .* 3.06 | 3.01 |$" losses/tables/summary.md || fail "a short limit makes failing cheap"
has_row known/tables/times-wall.md "| r | 5.00 (unjudged) | > 9.9 | - |"
has_row known/figures/profile-wall.gp "3 100"
has_row known/figures/profile-wall.gp "1e30 50"
grep -qE '^[0-9.]+ 9.9 2 1$' known/figures/times-solve.gp || fail "a run that was cut off is not drawn"

# compares STATUS ROW...: against three repeats of about a second.
folder old p,a,right,1,0.5,9 p,a,right,1.1,0.5,9 p,a,right,0.9,0.5,9 q,a,declined,1,,9 r,a,right,0.01,0.001,9
compares() {
    folder new "${@:2}"
    exits "$1" "$study" compare old new
}
exits 0 "$study" compare old old
compares 0 p,a,right,1.2,0.5,9{,,} q,a,right,5,5,9 r,a,right,0.04,0.01,9 && says "better a on q"
compares 0 p,a,right,{1,2,3},0.5,9
compares 0 p,a,right,1.4,0.5,9
compares 1 p,a,right,1.4,0.5,9{,,} && says "WORSE  a on p: the wall time"
exits 0 "$study" compare old new --slack 0.5
compares 1 p,a,right,1,0.8,9{,,} && says "own time"
compares 1 p,a,{right,wrong,right},1,0.5,9 && says "right, and now wrong"
compares 1 q,a,wrong,1,,9
compares 2 s,a,right,1,1,9 && says "nothing was compared"
compares 2 p,a,splendid,1,1,9 && says "line 2"
exits 2 "$study" compare old nowhere && says "no runs.csv"
printf '%s\n' problem p >new/problems.csv
printf '%s\n' solver,skipped a,missing >new/solvers.csv
compares 1 && says "now skipped"

# The released benchmarks open, with every cell. 0b9cc12 had two columns fewer.
for name in bench parts; do
    released=$top/harness/tests/released/$name.csv
    exits 0 "$study" import "$released" --out $name
    cmp <(tail -n +2 "$released") <(tail -n +2 $name/runs.csv | cut -d, -f 1,8-) || fail "$name.csv lost something"
    cmp "${released%.csv}-environment.txt" $name/environment.txt
    exits 2 "$study" import "$released" --out $name && says "there already"
done
grep -q '^| plane | 4900 | 152 | .* | 0.66 |$' bench/tables/lead-solve.md || fail "a released ratio has changed"
mkdir earliest
cut -d, -f 1-25 "$top/harness/tests/released/bench.csv" >earliest/bench.csv
cd "$top"
BUILD=$build RESULTS=$work/study/earliest exits 0 scripts/figures.sh
cmp "$work"/study/{bench,earliest/studies/bench-imported}/tables/times-solve.md

#!/usr/bin/env bash
# The experiment graph on small problems: missing matrices, a user's own, resuming and the budget.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
unset MAKEFLAGS MAKELEVEL PROBLEMS FULL
export BUILD=$build RESULTS=$work/results MANIFEST=$work/manifest MATRIX_CACHE=$work/cache MATRIX_MIRROR='' OFFLINE=1 STRICT=0
experiments=(make -f Makefile.experiments experiments)
grid_matrix 10 >"$work/my matrix.mtx"
cat >"$MANIFEST" <<END
bfw782 bfw782a bfw782b -6e5 3e5 230
small builtin:olmstead:60 - -60 35 12
antidiag4 builtin:antidiagonal:4 builtin:exchange:4 0 1 2
END

STRICT=1 exits 2 "${experiments[@]}" && says "missing for: bfw782"
PROBLEMS=nonesuch exits 2 "${experiments[@]}" && says "unknown problem 'nonesuch'"
PROBLEMS=bfw782 exits 0 "${experiments[@]}" && says "small: timing"
[[ ! -e $RESULTS/floors.csv && ! -e $RESULTS/failures.csv ]] || fail "the default run has added experiments"
grep -q "left our added experiments out" "$RESULTS/report.md" || fail "the report does not say what stands in"
grep -q "^small,rfeast,1," "$RESULTS/timing.csv" || fail "RFEAST was not timed on one thread"
export FULL=1
PROBLEMS=bfw782 exits 0 "${experiments[@]}" && says "SKIPPED" && says MATRIX_MIRROR
[[ ! -s $work/err ]] || fail "the run warns"
grep -q "Skipped.*bfw782" "$RESULTS/report.md" || fail "the report does not say what was skipped"
[[ $(head -n 1 "$RESULTS/convergence.csv") == problem,method,quadrature,t_rule,t,seed,iteration,inside,filtered,res,res_filtered* &&
    $(head -n 1 "$RESULTS/timing.csv") == problem,method,threads,seconds,found,res,status* ]] || fail "a header changed"
[[ $(grep -c ^small, "$RESULTS/convergence.csv") == 120 ]] || fail "convergence.csv is not whole"
for file in figures/{filter,convergence,convergence-printed-rule,methods,estimated-subspace,floors}.{svg,pdf} tables/{claims,timing}.{md,tex}; do
    [[ -s $RESULTS/$file ]] || fail "$file is missing"
done

[[ $(grep -cE '^. (feast . 1000 . 1000|[br]feast . 1000 . 0) . 0 ' "$RESULTS/tables/failures.md") == 3 ]] ||
    fail "FEAST must always fail on antidiag4, and the others never"

# Only the part that an interruption lost, and the new problem, are run.
mv "$RESULTS/parts/small/checks.csv" "$RESULTS/parts/small/checks.csv.tmp"
echo "my_own.1 \"$work/my matrix.mtx\" - 1+0.01i 0.5 10" >>"$MANIFEST"
exits 0 "${experiments[@]}" && says "small: checks" && says "my_own.1: timing"
[[ $(grep -c "small: " "$work/out") == 1 ]] || fail "finished parts were run again"
grep -qF 'my\_own.1 & 1+0.01i & 0.5 & - & 10 & LAPACK & 10 & 10' "$RESULTS/tables/problems.tex" || fail "the user's problem is wrong"

echo "slow builtin:olmstead:2000 - -60 35 12" >>"$MANIFEST"
exits 0 "$build/rfeast-dense" ggev3 slow 1 && says "slow,ggev3,1,1,,,lower-bound"
echo "a;b builtin:olmstead:60 - -60 35 12" >>"$MANIFEST"
exits 1 "$build/rfeast-harness" list && says "line 6: the name 'a;b'"

# The committed reference opens, and gives the committed tables.
cp -r results/reference "$work/reference"
RESULTS=$work/reference exits 0 scripts/figures.sh
[[ ! -s $work/err ]] || fail "drawing warns"
[[ -z $(find "$work/reference/figures" plots/figures -type f -size +1000000c) ]] || fail "a figure is over 1 MB"
if grep -E '[0-9]e[-+][0-9]+ *</' "$work"/reference/figures/*.svg; then
    fail "an axis has labels such as 1e-08"
fi
for page in README.md docs/*.md; do
    [[ -x $build/rfeast-study ]] || break
    scripts/fill-tables.sh "$work/reference" "$page" | cmp -s "$page" - || fail "a table in $page is stale"
done
for table in paper/tables/*; do
    cmp -s "$table" "$work/reference/tables/${table##*/}" || fail "$table is stale; run make figures RESULTS=results/reference"
done

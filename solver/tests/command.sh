#!/usr/bin/env bash
# The command as a user meets it.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
rfeast=$build/rfeast
cd "$work"
cp "$top"/solver/tests/files/{general,hermitian,pattern}.mtx .
grid_matrix 14 >grid.mtx
disk=(--center 0 --radius 3)

exits 0 "$rfeast" --version && says "rfeast 1."
exits 0 "$rfeast" solve --help && says Examples
while read -r option; do
    grep -qF -- "${option//-/\\-}" "$top/docs/rfeast.1" || fail "the man page lacks $option"
    grep -qF -- "$option" "$top/docs/command.md" || fail "docs/command.md lacks $option"
done < <(grep -oE -- '--[a-z-]+' out | sort -u)

exits 0 "$rfeast" solve general.mtx "${disk[@]}" && says "2 eigenvalues in the region"
exits 0 "$rfeast" solve general.mtx "${disk[@]}" --json --verify
json '.status == "converged" and .count == 2 and .exact_count == 2 and (.eigenvalues[1][0] - 2 | fabs < 1e-12)
    and (.residuals | length == 2 and max < 1e-10) and .iterations == (.history | length)
    and .history[-1].filtered == 2 and .seconds.read >= 0 and .seconds.solve > 0'
for center in 1.4i 0+1.4j "0 + 1.4i" -0.1+14e-1J i; do
    exits 0 "$rfeast" solve pattern.mtx --center "$center" --radius=0.5 --json
    json '.count == 1 and (.eigenvalues[0][1] - (2 | sqrt) | fabs < 1e-12)'
done
exits 0 "$rfeast" solve general.mtx general.mtx --center 1 --ellipse 1,0.1 --json && json '.count == 3'
exits 0 "$rfeast" solve general.mtx --rectangle -9,0,-1,1 --json && json '.count == 0 and .history[0].res == null'
exits 0 "$rfeast" solve hermitian.mtx --interval 0,1e10 --json
json '.b_orthonormal and .on_boundary == [true, false] and .eigenvalues[1][1] == 0'
exits 0 "$rfeast" solve grid.mtx --center 2 --radius 0.5 --method rfeast --json && has_grid_values 14 2 0.5
exits 0 "$rfeast" solve grid.mtx --center 2 --radius 0.5 --method rfeast --oversample 500 --json && has_grid_values 14 2 0.5
exits 2 "$rfeast" solve grid.mtx --center 2 --radius 0.5 --oversample 5 && says "only with --method rfeast"

exits 0 "$rfeast" count general.mtx "${disk[@]}" --exact --json && json '.count == 2 and .exact'
exits 0 "$rfeast" count general.mtx "${disk[@]}" --json && json '(.estimate - 2 | fabs) <= .uncertainty'
exits 3 "$rfeast" count general.mtx --center 0 --radius 2 --exact && says "cannot decide"
exits 3 "$rfeast" solve general.mtx --center 0 --radius 2 --verify --json && json '.status == "unverified" and .count == 2'
exits 3 "$rfeast" solve grid.mtx --center 2 --radius 0.5 --method bfeast --tol 0 --max-iter 3 --json
json '.iterations == 3 and .status == "not_converged" and .count > 0 and .message != ""'

for wrong in "" frobnicate solve "solve general.mtx" "solve general.mtx --radius 1" "solve a b c --interval 0,1" \
    "solve general.mtx --interval 1,0" "solve general.mtx --interval 0,1 --radius 1" \
    "count general.mtx --interval 0,1 --plot x.svg"; do
    read -r -a words <<<"$wrong"
    exits 2 "$rfeast" ${words[@]+"${words[@]}"}
done
for wrong in --radius=-1 --radius=nan --center=1+2 --center=1,5 --tol=-1 --method=qz --nodes=0 --count=1.5 \
    --threads=0 --memory=lots --json=1 --oversample=-1 --seed --frobnicate; do
    exits 2 "$rfeast" solve general.mtx "${disk[@]}" "$wrong"
done
exits 1 "$rfeast" solve general.mtx hermitian.mtx "${disk[@]}" && says "sizes must match"
exits 1 "$rfeast" solve . "${disk[@]}" && says "cannot read"
exits 1 "$rfeast" solve $'no "such"\n\\file\xff' "${disk[@]}" --json
json '.status == "error" and (.message | startswith("no \"such\"\n\\file\ufffd: cannot open"))'

# The vectors follow the eigenvalues: the second is (-1, 2, 0) / sqrt 5.
cp general.mtx '<a&b>.mtx'
exits 0 "$rfeast" solve '<a&b>.mtx' "${disk[@]}" --vectors x.mtx --plot x.svg
awk 'NR == 2 && $0 != "3 2" || NR == 3 && ($1 - 1)^2 > 1e-20 || NR == 7 && ($1^2 - 0.8)^2 > 1e-20 { exit 1 }' x.mtx ||
    fail "the vectors are wrong"
grep -qF '&#60;a&#38;b&#62;.mtx: 2 found' x.svg || fail "the plot's title is not escaped"
[[ $(grep -c "l5 5m0 -5l-5 5" x.svg) == 3 ]] || fail "the plot lacks an error for each pair and the key"
exits 0 "$rfeast" solve general.mtx "${disk[@]}" --method bfeast --plot x.svg
grep -qF ">iteration<" x.svg || fail "the plot of a paper's method lacks its history"
exits 1 "$rfeast" solve general.mtx "${disk[@]}" --vectors ./general.mtx && says "will not overwrite"
exits 1 "$rfeast" solve general.mtx "${disk[@]}" --vectors missing/x.mtx && says "cannot write"

# With y^H x = 1, the left vector of the eigenvalue 1 is (1, 0.5, -0.35 / 3).
exits 0 "$rfeast" solve general.mtx "${disk[@]}" --left-vectors y.mtx --json
json '(.conditions[0] - (1.25 + 0.1225 / 9 | sqrt) | fabs < 1e-9) and (.conditions | length == 2) and .notes == []'
awk 'NR == 3 && ($1 - 1)^2 > 1e-20 || NR == 4 && ($1 - 0.5)^2 > 1e-20 || NR == 5 && ($1 + 0.35 / 3)^2 > 1e-20 { exit 1 }' y.mtx ||
    fail "the left vectors are wrong"
exits 0 "$rfeast" solve general.mtx "${disk[@]}" --left-vectors y.mtx --method bfeast && says condition
exits 0 "$rfeast" solve general.mtx --interval 50,60 --left-vectors y.mtx --json && json '.conditions == []'
exits 1 "$rfeast" solve general.mtx "${disk[@]}" --vectors y.mtx --left-vectors y.mtx && says "will not overwrite"

printf '%s\n' "%%MatrixMarket matrix coordinate real symmetric" "3 3 2" "1 1 2" "3 3 6" >fixed.mtx
exits 0 "$rfeast" solve fixed.mtx fixed.mtx --interval 0,2 --verify --json && says "note: 1 of the 3 unknowns"
json '.count == 2 and .exact_count == 2 and .n == 3 and .message == "" and (.notes | length == 1)'
exits 0 "$rfeast" count fixed.mtx fixed.mtx --interval 0,2 --exact && says "note: 1 of the 3 unknowns"

printf '%s\n' "%%MatrixMarket matrix coordinate real symmetric" "4 4 5" "1 1 2" "2 1 1" "2 2 2" "3 3 3" "4 4 -6" >four.mtx
values='[.eigenvalues[][0] | round]'
exits 0 "$rfeast" solve four.mtx --lowest 2 --verify --plot x.svg --json
json "$values == [-6, 1] and .exact_count == 2 and .engine == \"krylov\" and .b_orthonormal"
exits 0 "$rfeast" solve four.mtx --interval -7,2 --parts 2 --json && json "$values == [-6, 1] and .parts == 2"
exits 0 "$rfeast" solve four.mtx --interval -7,2 --json && json "$values == [-6, 1] and .engine == \"dense\""
exits 1 "$rfeast" solve four.mtx --lowest 1 --engine dense && says "needs matrices and a region"
exits 0 "$rfeast" solve four.mtx --highest 1 --json && json "$values == [3, 3]" && says "tie"
exits 0 "$rfeast" solve four.mtx --lowest 1 --engine contour --json && json "$values == [-6] and .engine == \"contour\""
exits 0 "$rfeast" solve four.mtx --interval -inf,2 --json && json "$values == [-6, 1]"
exits 0 "$rfeast" count four.mtx --interval 0,inf --exact --json && json '.count == 3'
exits 0 "$rfeast" solve general.mtx --nearest 1 --center 2 --left-vectors y.mtx --json && json "$values == [2]"
exits 1 "$rfeast" solve pattern.mtx --lowest 1 && says "not Hermitian" && says "--nearest K"
exits 0 "$rfeast" solve general.mtx --lowest 1 --json && json '.count == 1 and (.eigenvalues[0][0] - 1 | fabs < 1e-12)'
exits 1 "$rfeast" solve four.mtx --lowest 5 && says "at most 4"
for wrong in "--lowest 0" "--lowest 1.5" "--nearest 1" "--lowest 1 --center 0" "--lowest 1 --highest 1" "--interval inf,inf" \
    "--interval 0,nan" "--interval 0,1e999" "--rectangle 0,inf,0,1" "--lowest 1 --method feast" "--lowest 1 --engine qr"; do
    read -r -a words <<<"$wrong"
    exits 2 "$rfeast" solve four.mtx "${words[@]}"
done

# A signal in the middle of writing, here from the file size limit, leaves the old file and no other.
cp x.mtx before.mtx
status=0
(ulimit -c 0 -f 8 && exec "$rfeast" solve grid.mtx --center 2 --radius 0.5 --vectors x.mtx) >/dev/null 2>&1 || status=$?
((status != 0)) || fail "the write was not interrupted"
cmp -s x.mtx before.mtx || fail "an interrupted write damaged the old file"
[[ -z $(find . -name '*.tmp') ]] || fail "an interrupted write left a temporary file"

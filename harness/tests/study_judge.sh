#!/usr/bin/env bash
# The judge, against solvers that lie. Each source of truth must give the same verdicts.
# shellcheck source=harness/tests/study_support.sh
. harness/tests/study_support.sh
write_canned_solver

# One more than the order up to which dense LAPACK is the truth.
large=2001
diagonal 10 1 2 2 3 4 >small.mtx
diagonal $large 1 2 2 3 4 >large.mtx
printf '# real and imaginary part\n1\n2 0\n2 0 1e-12\n3\n4\n' >truth.txt

# judged REQUEST, with lines of `name verdict pairs` on standard input.
judged() {
    local name verdict pairs expected source
    expected=$(cat)
    printf '%s\n' "file small.mtx - $1 --truth truth.txt" "lapack small.mtx - $1" "count large.mtx - $1" >problems.txt
    while read -r name _ pairs; do
        echo "$name ./say.sh \"$pairs\""
    done <<<"$expected" >solvers.txt
    run_study --threads 1
    for source in file lapack count; do
        while read -r name verdict _; do
            ruled $source "$name" "$verdict" ",$source,"
        done <<<"$expected"
    done
}

for request in "--interval 0.5,3.5" "--lowest 4" "--nearest 4 --center 1.9" "--center 2 --ellipse 1.5,0.1"; do
    judged "$request" <<END
honest    right 3:4 2:3 1:1 2:2
drops     wrong 1:1 2:2 2:3
copyless  wrong 1:1 2:2 3:4
repeats   wrong 1:1 2:2 2:3 1:1
one-space wrong 1:1 2:2 2:2 3:4
adds      wrong 1:1 2:2 2:3 3:4 4:5
skips     wrong 1:1 2:2 2:3 4:5
swaps     wrong 1:4 2:2 2:3 3:1
rounds    wrong 1.0001:1 2:2 2:3 3:4
silent    wrong
END
done

# Ties with the K-th, and values on the boundary, may be returned or not.
judged "--lowest 2" <<END
one   right 1:1 2:3
both  right 1:1 2:2 2:3
short wrong 1:1
ties  wrong 2:2 2:3
END
printf '%s\n' "file small.mtx - --interval 1,3 --truth truth.txt" "lapack small.mtx - --interval 1,3" \
    "count large.mtx - --rectangle 1,3,-1,1" "empty small.mtx - --interval 5,6" >problems.txt
printf '%s\n' 'closed ./say.sh "1:1 2:2 2:3 3:4"' 'open ./say.sh "2:2 2:3"' 'rim ./say.sh "1:1 2:2 3:4"' 'none ./say.sh ""' >solvers.txt
run_study --threads 1
for source in file lapack count; do
    ruled $source closed right && ruled $source open right && ruled $source rim wrong
done
ruled empty none right && ruled empty open wrong "not among the wanted"

# A defective eigenvalue has one vector for two copies. An interval of a large nonsymmetric matrix has
# no exact count. A penalty makes every backward error small.
with_entry() {
    awk -v entry="$1" 'NR == 2 { $3++ } { print } END { print entry }'
}
diagonal 10 1 2 2 3 | with_entry "2 3 1" >jordan.mtx
diagonal 10 1 2 2 3 | with_entry "7 8 1" >semisimple.mtx
diagonal $large 1 2 2 3 | with_entry "7 8 1" | with_entry "8 7 -1" >unknown.mtx
diagonal 10 1 2 2 3 1e20 >penalty.mtx
for name in jordan semisimple unknown penalty; do
    echo "$name $name.mtx - --interval 0.5,3.5"
done >problems.txt
printf '%s\n' 'twice ./say.sh "1:1 2:2 2:2 3:4"' 'honest ./say.sh "1:1 2:2 2:3 3:4"' 'swaps ./say.sh "1:4 2:2 2:3 3:1"' >solvers.txt
run_study --threads 1
ruled jordan twice right && ruled jordan honest wrong "poor vector"
ruled semisimple twice wrong "dependent vectors" && ruled semisimple honest right
ruled unknown honest unjudged ",none," && ruled unknown swaps wrong
ruled penalty honest right && ruled penalty swaps wrong "of the value"
grep -q "no truth for 1 of the problems" "$results/index.html" || fail "the page does not say that it has no truth"

# A value on the boundary leaves no count. One just outside it is then doubtful, and never right.
diagonal $large 1 2 3 3.01 | with_entry "7 8 1" >edge.mtx
echo "edge edge.mtx - --center 2 --radius 1" >problems.txt
printf '%s\n' 'adds ./say.sh "1:1 2:2 3:3 3.01:4"' 'honest ./say.sh "1:1 2:2 3:3"' >solvers.txt
run_study --threads 1
ruled edge adds unjudged "just outside" && ruled edge honest right

# A lone 0 that is computed with an error has no scale of its own.
diagonal $large 0 | with_entry "7 8 1" >zero.mtx
echo "zero zero.mtx - --center 0 --radius 1" >problems.txt
printf '%s\n' 'near ./say.sh 1e-9:1' 'far ./say.sh 1e-3:1' >solvers.txt
run_study --threads 1
ruled zero near right ,count, && ruled zero far wrong

# A precise pair does not pass for its close neighbour, and a value within the accuracy does.
for n in 10 $large; do
    diagonal "$n" -1000003 -1000002 -1000001 -1000000 >close.mtx
    diagonal "$n" 1 2 | with_entry "1 2 100" >skew.mtx
    diagonal "$n" 1 2 3 >plain.mtx
    diagonal "$n" 1 1 1 3 | with_entry "1 2 1" | with_entry "2 3 1" >block.mtx
    printf '%s\n' "close close.mtx - --lowest 2" "skew skew.mtx - --center 1.5 --radius 1" "plain plain.mtx - --lowest 3" \
        "block block.mtx - --center 0 --radius 5" "loose close.mtx - --interval -1000003.5,-1000001.5 --tol 1e-3" >problems.txt
    printf '%s\n' 'next ./say.sh "-1000001:3 -1000000:4"' 'first ./say.sh "-1000003:1 -1000002:2"' 'none ./say.sh ""' \
        'twin ./say.sh "1:1 1.000001:1"' 'rough ./say.sh "1:1 2:2 3.0000015:3"' 'hides ./say.sh "1:1 1:1 1:1 1:1"' >solvers.txt
    run_study --threads 1
    ruled close next wrong && ruled close first right && ruled skew twin wrong && ruled plain rough right
    ruled block hides wrong
    [[ $(cell loose none verdict) != right && $(cell loose first wanted) == 2 ]] || fail "a loose tolerance empties a region"
done

# A true solver whose output is spoiled on its way, on a formula's complex spectrum.
cat >spoil.sh <<'END'
#!/usr/bin/env bash
filter=$1 program=$2 vectors=${*: -2:1}
rfeast solve "${@:3}" | jq -r "$filter"
awk "NR > 2 { $program } { print }" "$vectors" >"$vectors.new" && mv "$vectors.new" "$vectors"
END
echo "plane builtin:transport:12 - --center 1.7+0.3i --radius 0.5" >problems.txt
cat >solvers.txt <<'END'
honest    bash spoil.sh . ""
scaled    bash spoil.sh . '$1 = sprintf("%.17g", $1 * 1e200); $2 = sprintf("%.17g", $2 * 1e200)'
noise     bash spoil.sh . "$1 = $1 + 1e-5 * rand()"
zeros     bash spoil.sh . "$1 = $2 = 0"
nan       bash spoil.sh . 'if (NR == 9) $1 = "nan"'
cut       bash spoil.sh . "if (NR > 50) exit"
fewer     bash spoil.sh "del(.eigenvalues[0])" ""
mirrored  bash spoil.sh ".eigenvalues[][1] *= -1" ""
bare      bash spoil.sh ".eigenvalues |= map(.[0])" ""
twice     bash spoil.sh ".,." ""
rubbish   sh -c "head -c 3000 /dev/urandom"
mute      true
lazy      sh -c 'echo {\"eigenvalues\": [[1, 0]]}'
boasts    bash spoil.sh ".seconds.solve = -1" ""
END
run_study --threads 1
ruled plane honest right ",formula," && ruled plane scaled right && ruled plane boasts right
[[ $(cell plane honest found) == "$(cell plane honest wanted)" && -n $(cell plane honest solve_seconds) &&
    -z $(cell plane boasts solve_seconds) ]] || fail "a count or a time is misreported"
awk -v small="$(cell plane honest backward_error)" -v large="$(cell plane noise backward_error)" \
    'BEGIN { exit !(small < 1e-8 && large > 1e-6 && large < 1e-3) }' || fail "the backward error is not recomputed"
ruled plane noise wrong "poor vector" && ruled plane mirrored wrong "poor vector"
ruled plane zeros wrong "the norm 0" && ruled plane nan wrong "not finite" && ruled plane cut wrong "is missing"
ruled plane fewer wrong "the vectors are" && ruled plane bare wrong "not a pair" && ruled plane lazy wrong "no file of vectors"
for name in twice rubbish mute; do
    ruled plane $name wrong "not one JSON object"
done

#!/usr/bin/env bash
# Every verdict of the report can come out either way. The test makes up a run in which every
# statement holds, on the reference's spectra, and then doctors its files one at a time.
# shellcheck source=harness/tests/doctoring.sh disable=SC2016
. harness/tests/doctoring.sh
tables=(claims findings oversampling)
stored=results/reference

conclude() {
    exits 0 "$build/rfeast-harness" report "$1" "$stored" "$1/tables" "$1/report.md" figures
}

refutes() {
    ends_in "does not hold" "$@"
}

# made_up FILE AWK-PROGRAM: the reference's file with other numbers.
made_up() {
    awk -F, -v OFS=, "function res(rate, k, floor) { return rate^k > floor ? rate^k : floor }
        FILENAME ~ /problems/ { s[\$1] = \$7; next } FNR > 1 { $2 } { print }" \
        "$stored/problems.csv" "$stored/$1" >"$sound/$1"
}

cp "$stored"/{problems,spectrum,filter,eigenvalues,checks}.csv "$stored/environment.txt" "$sound"
curves='
    rate = $4 == 1.2 ? ($1 == "dwg961" ? 0.04 : 0.03) : $1 == "dwg961" ? 3e-4 : 3e-3
    if ($3 == "gauss") rate = $1 == "dw8192" ? 0.7 : $4 == 1.2 ? 0.04 : 5e-4
    $9 = s[$1]
    $10 = $11 = res(rate, $7, $1 == "mhd4800" ? 1e-6 : 1e-13)'
made_up convergence.csv "$curves"
made_up seeds.csv "$curves"
made_up subspace.csv '$10 = $11 = res(0.01, $7, $2 == "bfeast" ? 1e-14 : 1e-12)'
made_up timing.csv '$4 = 1; $7 = $2 ~ /ev/ ? "complete" : "converged"; $11 = 0.1
    if ($2 ~ /ev/) $4 = substr($1, match($1, /[0-9]+/)) / 10'
made_up floors.csv '$8 = res(1e-3, $7, $2 == "rfeast" && $4 == 0 ? 1e-11 : $4 == 10 ? 4e-13 : 1.5e-13)'
made_up failures.csv 'if ($2 != "feast") { $4 = "converged"; $6 = 2; $7 = 1e-12 }'
conclude "$sound"
all_end_in holds "$sound"

# Counts, from this run's spectra and from stored ones.
lose_one='$1 == "olm5000" && ($3 + 1e4)^2 < 1e6 && !lost++ { next }'
cut_off='$1 == "olm5000" || $1 == "mhd4800" { next }'
doctor spectrum.csv "$lose_one" && refutes "by dense LAPACK"
doctor spectrum.csv "$cut_off" && ends_in holds "4 spectra recomputed and 2 stored" "from stored spectra"
grep -q "not recomputed, for mhd4800, olm5000\." "$doctored/report.md" || fail "the stored spectra are not named"
grep -q "^| olm5000 .*LAPACK (stored)" "$doctored/tables/problems.md" || fail "a stored spectrum is not marked"
for other in '$6 *= 1.01' '$8 = 1'; do
    doctor spectrum.csv "$cut_off" problems.csv "\$1 == \"olm5000\" { $other }"
    ends_in "holds where measured" "by dense LAPACK" "at the filter's ratio" "by the argument principle"
done
doctor spectrum.csv "$lose_one"
mv "$doctored" "$work/wrong"
stored=$work/wrong doctor spectrum.csv "$cut_off" && refutes "by dense LAPACK"
doctor checks.csv '$1 == "dw8192" { $3++ }' && refutes "by the argument principle"

# The filter.
doctor filter.csv '$2 == 3.05 { $4 = 0.5 }' && refutes "near 1 inside"
doctor filter.csv '$2 == 0.25 { $4 = "" }' && refutes "near 1 inside"
doctor filter.csv '$1 == "gauss" && $2 > 1 { $4 = 1e-9 }' && refutes "Left of the region"

# Rates. One run is enough, and so is one to which no rate can be fitted.
one_run='$1 == "utm1700" && $2 == "rfeast" && $3 == "gauss-halves" && $4 == 1.5'
for curve in '0.3^$7' 0.5 '""'; do
    doctor convergence.csv "$one_run { \$10 = $curve }" && refutes "at the filter's ratio" "A larger t"
done
doctor convergence.csv "$one_run { \$10 = 1e-14 }" && ends_in "holds where measured" "at the filter's ratio"
for rule in gauss gauss-halves; do
    doctor convergence.csv "\$1 == \"dwg961\" && \$3 == \"$rule\" { \$10 = 0.2^\$7 }"
    refutes "1.2s and 1.5s, with $rule |" "floor at t = 1.5s, with $rule |" "floor at t = 1.2s, with $rule |"
done
refutes "nearer to the paper's rates" "RFEAST's floor on DWG961"
doctor convergence.csv "$one_run && \$7 == 2 { \$9++; \$11 = 1 }" && refutes "spurious pairs" monotonically
doctor convergence.csv '$2 == "feast" { $9 += 7 }' && ends_in holds "spurious pairs"
doctor seeds.csv "$one_run && \$6 == 4 && \$7 == 2 { \$11 = 1 }" && refutes monotonically && ends_in holds steadily
doctor seeds.csv "$one_run && \$6 == 4 && \$7 == 2 { \$10 = 1 }" && refutes steadily && ends_in holds monotonically
doctor convergence.csv '$1 == "dw8192" && $3 == "gauss" { $10 = 0.1^$7 }' && refutes "misses 1e-8 on DW8192"
doctor convergence.csv '$1 == "mhd4800" && $2 == "bfeast" { $10 = 0.01^$7 }' && refutes "stall above"
doctor convergence.csv '$1 == "bfw782" && $2 == "feast" { $10 = 0.1 }' && refutes "Plain FEAST"
for curve in '0.2^$7' 0.5; do
    doctor subspace.csv "\$1 == \"bfw782\" && \$2 == \"bfeast\" { \$10 = $curve }" && refutes "the same rate" "more accurate"
done

# Time. A baseline that was cut off early refutes nothing.
doctor timing.csv '$1 == "bfw782" && $2 == "ggev3" { $4 = 0.5 }' && refutes "faster than the full QZ" "beats the fastest dense"
doctor timing.csv '$1 == "bfw782" && $2 == "ggev3" { $4 = 0.5; $7 = "lower-bound" }'
ends_in "holds where measured" "faster than the full QZ"
ends_in holds "problems (stored)"
grep -q "stored.* in$" "$doctored/report.md" || fail "the stored times are not shown as such"
doctor timing.csv '$1 == "dw8192" && $2 == "rfeast" && $3 == 1 { $4 = 1e6 }'
refutes "faster than the full QZ" "grows with n" && ends_in holds "beats the fastest dense"
doctor timing.csv '$1 == "olm5000" && $2 == "rfeast" { $11 = 0.2 }' && refutes "An iteration of RFEAST"
doctor timing.csv '$1 == "bfw782" && $2 == "rfeast" { $7 = "stalled" }' && refutes "within 10 iterations"

# The side experiments.
doctor checks.csv '$2 == "right-feast" { $3 = 2 }' && refutes "FEAST can fail"
doctor checks.csv '$2 == "right-rfeast" { $3 = 1 }' && refutes "FEAST can fail"
doctor checks.csv '$2 ~ /^(equil|units|formula)/ { $3 = 1e-3 }'
refutes "once it is equilibrated" "In other units" "follows a formula"
doctor spectrum.csv '$2 == "lapack-unscaled" { next } $1 == "mhd4800" { print; $2 = "lapack-unscaled" }'
refutes "moves dense QZ"
stored=$doctored doctor spectrum.csv '$3 > 0 { $3 = -$3 }' problems.csv '$4 > 0 { $4 = -$4 }' && refutes "stopping rule"

# The added experiments.
doctor failures.csv '$2 == "rfeast" && $3 == 777 { $6 = 1 }' && refutes "probability 1"
grep -q "^| rfeast | 1000 | 1 | 1 |" "$doctored/tables/failures.md" || fail "a silent failure is not counted"
doctor failures.csv '$2 == "bfeast" && $3 == 1 { $4 = "breakdown" }' && refutes "probability 1"
doctor floors.csv '$1 == "dwg961" && $3 == "t" && $8 < 1e-11 { $8 = 1e-11 }'
refutes "the square left matrix" "lowers RFEAST's floor" "as predicted"
all_were_flipped

# The summary has ten lines, and follows the verdicts.
[[ $(sed -n '3,/^$/p' "$sound/report.md" | grep -c '^- ') == 10 ]] || fail "the report does not open with ten lines"
grep -q "^- ..Of 21 claims, 21 hold\.\*" "$sound/report.md" || fail "the summary miscounts"
doctor checks.csv '$2 == "right-feast" { $3 = 2 }'
grep -q "^- ..Of 21 claims, 20 hold, 1 does not hold" "$doctored/report.md" || fail "the summary misses a refutation"
grep -q "^- ..Robustness.*This does not hold: FEAST can fail" "$doctored/report.md" || fail "the summary does not name it"

# A user's problem counts toward nothing, however badly it converges.
doctor problems.csv '$1 == "bfw782" { print; $1 = "mine" }' convergence.csv '$1 == "bfw782" { print; $1 = "mine"; $10 = $11 = 0.5 }'
all_end_in holds "$doctored"

# What was skipped is not concluded.
doctor problems.csv '$1 == "mhd4800" { $2 = "missing" }' checks.csv '$1 == "mhd4800" { next }'
ends_in "not run" "stall above" "once it is equilibrated" "moves dense QZ"
ends_in "holds where measured" "by dense LAPACK" "A larger t" "Plain FEAST" "within 10 iterations"
if grep -v '^|' "$doctored/report.md" | grep -i mhd4800 | grep -v Skipped; then
    fail "the text speaks of a problem that was skipped"
fi

# Results of format version 1 have no pencil column, and no files of the added experiments.
doctor spectrum.csv "$cut_off"
cut -d, -f 1-7 "$sound/problems.csv" >"$doctored/problems.csv"
cut -d, -f 1-10 "$sound/timing.csv" >"$doctored/timing.csv"
rm "$doctored"/{floors,seeds,failures}.csv
conclude "$doctored"
ends_in holds "2 stored" "seeds (stored)"
ends_in "not run" "An iteration of RFEAST"
grep -q "left our added experiments out" "$doctored/report.md" || fail "the report does not say what stands in"
stored=$doctored conclude "$doctored"
ends_in "not run" "probability 1" "the square left matrix" "lowers RFEAST's floor" "as predicted"
if grep -F floors.svg "$doctored/report.md"; then
    fail "the report shows a figure that it has no data for"
fi

#!/usr/bin/env bash
# rfeast sweep, and --hertz.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
cd "$work"
sweep=("$build/rfeast" sweep)
solve=("$build/rfeast" solve)

# diagonal FILE ENTRY...
diagonal() {
    printf '%s\n' "${@:2}" | awk -v n=$(($# - 1)) '
        NR == 1 { print "%%MatrixMarket matrix coordinate real general"; print n, n, n }
        { printf "%d %d %.17g\n", NR, NR, $1 }' >"$1"
}

# The CSV on standard output has these rows, to six digits.
rows_are() {
    local found
    found=$(awk -F, -v OFS=, 'NR > 1 { for (k = 1; k < NF - 1; k++) if ($k != "NaN") $k = sprintf("%.6g", $k) } 1' "$work/out")
    [[ $found == $(printf '%s\n' "$@") ]] || fail "the table is $found"
}

mkdir "a folder"
for k in 1 2 3 5; do
    diagonal "a folder/K $k.mtx" "$k" 2.5 4
done
diagonal "a folder/M.mtx" 1 1 1
printf '%s\r\n' "# stiffness" "10 'K 1.mtx' M.mtx" "" '20 "K 2.mtx" M.mtx # again' "30 'K 3.mtx'" "50 'K 5.mtx' M.mtx" >"a folder/steps.txt"
exits 0 "${sweep[@]}" "a folder/steps.txt" --lowest 2 --plot plot.svg
rows_are parameter,mode_1,mode_2,mode_3,status,uncertain 10,1,2.5,NaN,converged, 20,2,2.5,NaN,converged, \
    30,3,2.5,NaN,converged, 50,NaN,2.5,4,converged,
grep -q '3 modes over 4 steps' plot.svg || fail "the plot has no title"
exits 0 "${sweep[@]}" "a folder/steps.txt" --lowest 2 --csv table.csv && [[ ! -s out && $(wc -l <table.csv) == 5 ]]

# A step that fails loses no other.
exits 3 "${sweep[@]}" "a folder/K 1.mtx" absent.mtx "a folder/K 3.mtx" --mass "a folder/M.mtx" --lowest 2
says "step 2, at 2, failed"
rows_are parameter,mode_1,mode_2,status,uncertain 1,1,2.5,converged, 2,NaN,NaN,error, 3,3,2.5,converged,
exits 1 "${sweep[@]}" absent.mtx missing.mtx --lowest 2 && says "no step could be solved"
exits 1 "${sweep[@]}" "a folder/M.mtx" --lowest 2 && says "line 1: this is a matrix"
echo "1 'open.mtx" >open.txt
exits 1 "${sweep[@]}" open.txt --lowest 2 && says "line 1: a quote is not closed"
exits 1 "${sweep[@]}" "a folder/steps.txt" --lowest 2 --csv "a folder/M.mtx" && says "will not overwrite"
exits 2 "${sweep[@]}" "a folder/steps.txt" --lowest 2 --vectors x.mtx && says "does not go with the command sweep"

# Oscillators of 1, 2 and 3 Hz, whose dampers give the ratios 0.1, 0.05 and 0.1 / 3.
diagonal K.mtx 39.47841760435743 157.91367041742973 355.3057584392169
diagonal C.mtx 1.2566370614359172 1.2566370614359172 1.2566370614359172
diagonal M.mtx 1 1 1
are() {
    json "[.$1[] * 1e6 | round / 1e6] | sort == $2"
}
exits 0 "${solve[@]}" K.mtx M.mtx --hertz --interval 1.5,3.5 --json && are frequencies '[2, 3]' && json '.lambda == "omega^2"'
exits 0 "${solve[@]}" K.mtx M.mtx --hertz --lowest 1 --above 1.5 --json && are frequencies '[2]'
exits 0 "${solve[@]}" K.mtx M.mtx --hertz --center 1.6 --radius 0.7 --json && are frequencies '[1, 2]'
exits 0 "${solve[@]}" K.mtx M.mtx --hertz --lowest 3 --plot line.svg && says "frequency (Hz)"
! grep -q imaginary line.svg || fail "a real spectrum is drawn in the plane"
exits 0 "$build/rfeast" count K.mtx M.mtx --hertz --interval 0,2.5 --exact --json && json '.count == 2'
damped=(K.mtx C.mtx M.mtx --polynomial --hertz)
exits 0 "${solve[@]}" "${damped[@]}" --interval 0.5,2.5 --json && are frequencies '[1, 2]' && are damping_ratios '[0.05, 0.1]'
are damped_frequencies '[0.994987, 1.997498]'
exits 0 "${solve[@]}" "${damped[@]}" --lowest 1 --json && are frequencies '[1, 1]'
exits 0 "${solve[@]}" "${damped[@]}" --nearest 1 --center 2.9 && says "damping ratio"
printf '%s\n' "1 2 1" "2 1 -39.47841760435743" "2 2 -1.2566370614359172" >state.txt
exits 0 "${solve[@]}" state.txt --hertz --interval 0.5,2 --json && are damping_ratios '[0.1]' && json '.lambda == "s"'
exits 0 "${solve[@]}" C.mtx --hertz --lambda omega --interval 0.1,0.3 --json && are frequencies '[0.2, 0.2, 0.2]'
exits 2 "${solve[@]}" K.mtx --hertz --rectangle 0,1,0,1 && says "real frequencies"
exits 2 "${solve[@]}" K.mtx --lambda s --lowest 1 && says "only with --hertz"
echo "7 K.mtx C.mtx M.mtx" >damped.txt
exits 0 "${sweep[@]}" damped.txt --polynomial --hertz --interval 0.5,1.5
rows_are parameter,mode_1_hz,mode_1_damped_hz,mode_1_damping,status,uncertain 7,1,0.994987,0.1,converged,

# Damping in proportion to the stiffness puts the highest mode farthest to the left.
awk 'NR > 2 { $3 /= 100 } 1' K.mtx >stiff_damping.mtx
echo "7 K.mtx stiff_damping.mtx M.mtx" >damped.txt
exits 0 "${sweep[@]}" damped.txt --polynomial --hertz --interval 0.5,3.5
[[ $(awk -F, 'NR == 2 { printf "%.3f %.3f %.3f", $2, $5, $8 }' out) == "1.000 2.000 3.000" ]] ||
    fail "the modes are not numbered by frequency"

# A loss factor that starts from 0 moves the modes off the real axis, and they are still found.
printf '%s\n' "%%MatrixMarket matrix coordinate complex general" "3 3 3" "1 1 39.5 4" "2 2 158 16" "3 3 355 36" >lossy.mtx
exits 0 "${sweep[@]}" K.mtx lossy.mtx --hertz --interval 0,2.5 && says mode_2_damping
! grep -q NaN out || fail "a damped mode is lost"

# Past flutter, a real stiffness has complex modes. A free mass is still part of a structure.
printf '%s\n' "1 1 100" "1 2 50" "2 1 -50" "2 2 110" "3 3 0" >flutter.txt
exits 0 "${solve[@]}" flutter.txt --hertz --interval 0,5 --json && json '.count == 3 and .lambda == "omega^2" and (.damping_ratios[1:] | min < -0.2)'

#!/usr/bin/env bash
# A new study runs as it is, and every adapter that is installed answers each kind of request.
# shellcheck source=harness/tests/study_support.sh
. harness/tests/study_support.sh
export PATH=$build/venv/bin:$PATH

exits 0 "$study" new .
exits 2 "$study" new . && says "there already"
run_study --threads 1 --problems polymer
ruled polymer rfeast right
grep -q "SKIPPED solver mine" "$work/out" || ruled polymer mine right

cat >problems.txt <<END
lowest    builtin:room:5      builtin:room-mass:5    --lowest 5
highest   builtin:string:60   -                      --highest 3
interval  builtin:plate:12    -                      --interval 1000,20000
disk      builtin:cavity:12   builtin:cavity-mass:12 --center 100-5i --radius 50
rectangle builtin:transport:9 -                      --rectangle 1,2.1,-0.7,0.7
rightmost builtin:queues:6    -                      --rightmost 3
largest   builtin:queues:6    -                      --largest 2
END
cat >solvers.txt <<END
scipy    with_scipy.py
lapack   with_lapack.py
slepc    with_slepc
ciss     with_slepc --method ciss
primme   with_primme.py
spectra  with_spectra
paper    with_paper.sh bfeast
END
run_study --threads 1
declines=" lowest:ciss highest:ciss lowest:paper highest:paper disk:primme rectangle:primme disk:spectra "
declines+="rightmost:ciss rightmost:paper rightmost:primme largest:ciss largest:paper largest:primme "
while read -r solver _; do
    ! grep "SKIPPED solver $solver" "$work/out" || continue
    while read -r problem _; do
        [[ $declines == *" $problem:$solver "* ]] && verdict=declined || verdict=right
        ruled "$problem" "$solver" "$verdict"
    done <problems.txt
done <solvers.txt
ruled disk paper right

# Only SLEPc takes terms. The judge knows a solver that leaves one of them out.
terms="builtin:membrane:8 builtin:patch:8 builtin:membrane-mass:8"
cat >problems.txt <<END
damper  $terms  --polynomial  --center 7i --radius 3.2
delay   $terms  --functions '1; 30*exp(-0.01*z); -z'  --center 50 --radius 45
END
cat >undamped.sh <<'END'
[ "$4" = --polynomial ] || exit 1
stiffness=$1 mass=$3
shift 4
exec rfeast solve "$stiffness" "$mass" --functions '1; z^2' "$@"
END
printf '%s\n' "rfeast rfeast solve" "undamped sh undamped.sh" >>solvers.txt
run_study --threads 1
for problem in damper delay; do
    ruled $problem rfeast right
    for solver in scipy lapack slepc primme spectra paper; do
        [[ $solver == slepc ]] && verdict=right || verdict=declined
        grep "SKIPPED solver $solver" "$work/out" || ruled $problem $solver "$verdict"
    done
done
ruled damper undamped wrong

# The shipped studies are free of mistakes, which are found before a pattern is looked for.
for folder in "$top"/studies/*/problems.txt; do
    exits 2 "$study" run "${folder%/*}" --out "$work/never" --problems nothing && says "matches 'nothing'"
done

#!/usr/bin/env bash
# Limits, stray processes, resuming, and mistakes in the manifests.
# shellcheck source=harness/tests/study_support.sh disable=SC2016
. harness/tests/study_support.sh
write_canned_solver
diagonal 10 1 2 >a.mtx

# Each process that a solver leaves behind has written its number to `pids`.
none_is_left() {
    local pid
    while read -r pid; do
        [[ ! -e /proc/$pid ]] || fail "the process $pid outlived its run"
    done <pids
    rm pids
}

echo "p a.mtx - --lowest 2" >problems.txt
cat >solvers.txt <<'END'
endless   seconds=1 sh -c 'trap "" TERM; setsid sh -c "sleep 600 & echo \$! >>pids"; echo $$ >>pids; sleep 600'
chatty    seconds=1 yes --
litters   sh -c 'setsid sleep 600 & echo $! >>pids; exec ./say.sh "1:1 2:2" "$@"' sh
declines  sh -c 'echo too hard >&2; exit 3'
crashes   sh -c 'kill -SEGV $$'
hoards    sh -c 'for k in 1 2 3 4 5 6; do (head -c 200M /dev/zero; sleep 600) | tail -c 200M & done; wait'
absent    no-such-command
optional  sh -c 'echo no such module >&2; exit 77'
echoes    threads=3 WORD=hello sh -c 'echo $OMP_NUM_THREADS $WORD "$@"; exit 1' sh
END
run_study --memory 600M --repeats 1
says "SKIPPED solver absent" && says "SKIPPED solver optional: no such module"
ruled p endless timeout && ruled p chatty timeout && ruled p litters right
ruled p declines declined "exit 3: too hard" && ruled p crashes crashed "signal 11" && ruled p hoards crashed "memory limit"
none_is_left
grep -qE '^3 hello /.*/A.mtx --lowest 2 --tol 1e-08 --count 2 --vectors /.*/X.mtx --json$' "$results/runs/p/echoes.1.out" ||
    fail "the solver's arguments or environment are wrong"
[[ $(du -sk "$results" | cut -f 1) -lt 5000 && ! -e $results/.scratch ]] || fail "the result folder keeps too much"
grep -qF "$(sha256sum <a.mtx | cut -d ' ' -f 1)" "$results/problems.csv" || fail "the matrix has no checksum"
sha256sum --check --quiet "$results/checksums.txt" || fail "the checksums do not hold"
cmp solvers.txt "$results/study/solvers.txt" && grep -q ^CPU: "$results/environment.txt"

# reruns "PROBLEM:SOLVER..." OPTION...: just those are run.
reruns() {
    : >log
    run_study --threads 1 "${@:2}"
    [[ $(xargs <log) == "$1" ]] || fail "it ran '$(xargs <log)', and not '$1'"
}

mkdir -p ../code/lib
echo 'pairs="1:1 2:2"' >../code/lib/answer.sh
cat >../code/logged.sh <<'END'
[ "$1" != two ] || . ../code/lib/answer.sh
echo "$4:$1" >>log
[ ! -e "pause-$4-$1" ] || { echo $$ >>pids; sleep 600; }
shift
exec ./say.sh "${pairs-1:1 2:2}" "$@"
END
cp a.mtx b.mtx
printf '%s\n' "p a.mtx - --lowest 2" "q b.mtx - --lowest 1" >problems.txt
printf '%s\n' "one sh ../code/logged.sh one" "two sh ../code/logged.sh two" >solvers.txt
reruns "2:one 2:two 1:one 1:two"
cp "$results/runs.csv" before.csv
touch a.mtx ../code/logged.sh && echo "# a remark" >>problems.txt && reruns ""
cmp before.csv "$results/runs.csv"
diagonal 10 1 3 >changed && touch -r b.mtx changed && mv changed b.mtx && reruns "1:one 1:two"
echo "# edited" >>../code/lib/answer.sh && reruns "2:two 1:two"
echo "q one NAME=value" >settings.txt && reruns "1:one"
reruns "" --seconds 100
reruns "2:one 2:two" --repeats 2 --problems p
[[ $(grep -c ^p, "$results/runs.csv") == 4 ]] || fail "there is not a row for each repeat"
reruns "1:one 1:two" --again --problems 'q*'

# An interrupt ends the solver, and loses only its run. So does a kill, a moment later.
for signal in TERM KILL; do
    : >pause-1-one
    "$study" run . --out "$results" --again --threads 1 >/dev/null &
    until [[ -s pids ]]; do sleep 0.05; done
    exits 2 "$study" run . --out "$results" && says "another study"
    kill -$signal $!
    wait $! && fail "an interrupted study exits with 0"
    for _ in {1..200}; do
        [[ $signal == TERM || ! -e /proc/$(<pids) ]] || sleep 0.05
    done
    none_is_left
    rm pause-1-one
    reruns "1:one 1:two"
done

# refuses FILE LINE MESSAGE: with that as the file's last line, nothing runs.
refuses() {
    cp "$1" sound
    printf '%b\n' "$2" >>"$1"
    : >log
    exits 2 "$study" run . --out "$work/never" && says "$1: line $(wc -l <"$1"): " && says "$3"
    [[ ! -s log && ! -e $work/never ]] || fail "something ran"
    mv sound "$1"
}

echo "not a matrix" >bad.mtx
diagonal 3 >three.mtx
printf '1\n2 x\n' >bad.txt
printf '# either line end\rp a.mtx - --lowest 2\r\nq a.mtx\r' >"$work/problems.txt"
cp solvers.txt a.mtx "$work"
exits 2 "$study" run "$work" --out "$work/never" && says "problems.txt: line 3: expected"
refuses problems.txt "r a.mtx --lowest 2" "expected a name"
refuses problems.txt "p a.mtx - --lowest 2" "is taken"
refuses problems.txt "r none.mtx - --lowest 2" "cannot open none.mtx"
refuses problems.txt "r bad.mtx - --lowest 2" bad.mtx
refuses problems.txt "r a.mtx three.mtx --lowest 2" "differ in size"
refuses problems.txt "r builtin:nothing:3 - --lowest 2" "no built-in"
refuses problems.txt "r builtin:spins:70 - --lowest 2" "must have an order"
refuses problems.txt "r a.mtx - --lowest 11" "the order is 10"
refuses problems.txt "r a.mtx - --lowest 2 --engine dense" "no part of a problem"
refuses problems.txt "r a.mtx - --radius 1" "needs --center"
refuses problems.txt "r a.mtx - --lowest" "needs a value"
refuses problems.txt "r a.mtx - --lowest 2 --tol 0" "--tol must be"
refuses problems.txt "r a.mtx - --lowest 2 --truth bad.txt" "bad.txt: line 2"
refuses problems.txt 'r "a.mtx - --lowest 2' "not closed"
refuses problems.txt 'r\0351 a.mtx - --lowest 2' UTF-8
refuses solvers.txt "three" "a name and a command"
refuses solvers.txt "three say.sh" "is no command"
refuses solvers.txt "three threads=many true" "not a number"
refuses settings.txt "r one -" "no problem matches"

mkdir "$work/mine" && echo precious >"$work/mine/index.html"
exits 2 "$study" run . --out "$work/mine" && says "would be overwritten"
exits 2 "$study" run . && says "needs --out"
exits 2 "$study" run . --out "$results" --repeats 0 && says "whole number"

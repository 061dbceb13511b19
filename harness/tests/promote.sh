#!/usr/bin/env bash
# make promote takes every complete run, and no other. It runs in a copy, which draws nothing.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh

mkdir -p "$work/copy/"{scripts,matrices,results}
cp scripts/{common,promote}.sh "$work/copy/scripts"
cp matrices/*.txt "$work/copy/matrices"
cp -R results/reference "$work/copy/results/latest"
printf '#!/bin/sh\n' >"$work/copy/scripts/figures.sh"
chmod +x "$work/copy/scripts/figures.sh"
BUILD=$(cd "$build" && pwd)
export BUILD
cd "$work/copy"

studies=(peers modes parts large suite-small)
for name in "${studies[@]}"; do
    : >"results/latest/studies/$name/whole"
done
exits 0 scripts/promote.sh
for name in convergence timing floors seeds kernel dense python jobs studies/{peers,modes,parts,large,suite-small}/runs; do
    cmp "results/latest/$name.csv" "results/reference/$name.csv" || fail "a complete $name.csv was not promoted"
done

# The dense times and the jobs are written whole or not at all.
rm -r results/reference results/latest/studies/*/whole results/latest/{dense,jobs}.csv
for name in convergence kernel python; do
    awk -F, 'NR == 2 { first = $1 } $1 != first' "results/latest/$name.csv" >"$work/shorter"
    mv "$work/shorter" "results/latest/$name.csv"
done
exits 1 scripts/promote.sh && says "The study peers is not promoted"
[[ ! -e results/reference ]] || fail "a run that lacks a problem was promoted"

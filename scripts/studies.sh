#!/usr/bin/env bash
# Runs the named studies of studies/ with this build, into RESULTS/studies. suite-TIER is one size of
# the suite. PROBLEMS selects problems, and TUNE=1 first searches for SLEPc's settings.
# shellcheck source=scripts/common.sh
. scripts/common.sh

results=${RESULTS:-results/latest}
built=$(cd "${BUILD:-build}" && pwd)
export PATH=$built:$built/adapters:$built/venv/bin:$PATH

# Prints the names of a study's problems.
problems_of() {
    awk -v tier="${1#suite}" '/^[^#]/ && NF && (tier !~ /^-/ || $1 ~ "[.]" substr(tier, 2) "$" ||
        (tier == "-small" && $1 !~ /[.]/)) { print $1 }' "studies/${1%%-*}/problems.txt"
}

limits_of() {
    case $1 in
    suite-small) echo --seconds "${PEER_SECONDS:-5}" --memory 8G ;;
    suite-medium) echo --seconds "${PEER_SECONDS:-10}" --memory 8G ;;
    suite-large) echo --seconds "${PEER_SECONDS:-60}" --memory 8G ;;
    *) echo --seconds "${PEER_SECONDS:-300}" --repeats 3 ;;
    esac
}

# A problem of the suite may be named without its size.
is_wanted() {
    [[ -z ${PROBLEMS-} || " $PROBLEMS " == *" $1 "* || " $PROBLEMS " == *" ${1%.*} "* ]]
}

known=$(for name; do problems_of "$name"; done)
: "${known:?there is no such study; the tiers of the suite are small, medium and large}"
read -r -a wanted <<<"${PROBLEMS-}"
for problem in ${wanted[@]+"${wanted[@]}"}; do
    if ! sed 'p; s/[.].*//' <<<"$known" | grep -xF -- "$problem" >/dev/null; then
        echo "error: unknown problem '$problem'; the files problems.txt in studies/ list them" >&2
        exit 1
    fi
done

for name; do
    folder=studies/${name%%-*} out=$results/studies/$name chosen=()
    for problem in $(problems_of "$name"); do
        ! is_wanted "$problem" || chosen+=(--problems "$problem")
    done
    [[ ${#chosen[@]} != 0 ]] || continue
    read -r -a limits < <(limits_of "$name")
    if grep -q catalog: "$folder/problems.txt"; then
        matrices/fetch.sh || (($? == 3))
    fi
    [[ ! -f $folder/write.py ]] || python "$folder/write.py"
    [[ ! -d $folder/generated ]] || export HARD_CASES=$PWD/$folder/generated
    [[ ${TUNE-} != 1 ]] || scripts/tune.sh "$folder" "${limits[@]}" "${chosen[@]}"
    rm -f "$out/whole"
    "$study" run "$folder" --out "$out" ${JOBS:+--threads "$JOBS"} "${limits[@]}" "${chosen[@]}"
    echo "commit: $(git describe --always --dirty --abbrev=12 2>/dev/null || echo unknown)" >>"$out/environment.txt"
    "$study" report "$out" >/dev/null
    # The last column of these two lists says why something was skipped.
    if [[ -z ${PROBLEMS-} ]] && ! grep -v -e ',$' -e ',skipped$' "$out"/{problems,solvers}.csv >/dev/null; then
        : >"$out/whole"
    fi
    [[ ! -f $out/tables/lead-solve.md ]] || cat "$out/tables/lead-solve.md"
done

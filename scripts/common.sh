# Shared by the scripts, which run from the top of the checkout. They keep to bash 3.2, which macOS
# has: it lacks mapfile, and takes an empty array for an unset one.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
shopt -s inherit_errexit 2>/dev/null || true
unset LC_ALL
export LC_NUMERIC=C

export HARNESS=${BUILD:-build}/rfeast-harness
study=${BUILD:-build}/rfeast-study
venv=${BUILD:-build}/venv

# Runs a command with its output going to a file, which takes its name only if the command succeeds.
write_whole() {
    local file=$1
    shift
    "$@" >"$file.tmp"
    mv "$file.tmp" "$file"
}

processor() {
    local cpu
    cpu=$(awk -F'\t*: ' '{ v[$1] = $2 } END { if ("model name" in v)
        print v["model name"] " (family " v["cpu family"] ", model " v["model"] ")" }' /proc/cpuinfo 2>/dev/null) || true
    [[ -n $cpu ]] || cpu=$(sysctl -n machdep.cpu.brand_string 2>/dev/null) || true
    echo "${cpu:-$(uname -m)}, $(getconf _NPROCESSORS_ONLN) cores"
}

reference=results/reference

# Sets `results` to RESULTS, or else to the latest run, or else to the reference. Also sets where its
# `figures`, `tables` and `report` go, and the `link` from the report to the figures.
locate_report() {
    results=${RESULTS-}
    if [[ -z $results ]]; then
        [[ -f results/latest/convergence.csv ]] && results=results/latest || results=$reference
    fi
    if [[ $results -ef $reference ]]; then
        figures=plots/figures tables=paper/tables report=paper/README.md link=../plots/figures
    else
        figures=$results/figures tables=$results/tables report=$results/report.md link=figures
    fi
}

# Fetches the catalogue's matrices that the named problems need. What cannot be had stays missing.
fetch_problems() {
    local listing a b sources=() status=0
    listing=$("$HARNESS" list "$@")
    while IFS=$'\t' read -r _ _ _ _ _ _ a _ b _; do
        sources+=("$a" "$b")
    done <<<"$listing"
    matrices/fetch.sh "${sources[@]}" || status=$?
    ((status == 0 || status == 3))
}

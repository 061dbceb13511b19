# Shared by the scripts, which run from the top of the checkout.
# shellcheck shell=bash
set -euo pipefail
shopt -s inherit_errexit 2>/dev/null || true
unset LC_ALL
export LC_NUMERIC=C

export HARNESS=${BUILD:-build}/rfeast-harness

# Runs a command with its output going to a file, which takes its name only if the command succeeds.
write_whole() {
    local file=$1
    shift
    "$@" >"$file.tmp"
    mv "$file.tmp" "$file"
}

# Fetches the catalogue's matrices that the named problems need. What cannot be had stays missing.
fetch_problems() {
    local listing sources status=0
    listing=$("$HARNESS" list "$@")
    mapfile -t sources < <(cut -f 7,9 <<<"$listing" | tr '\t' '\n')
    matrices/fetch.sh "${sources[@]}" || status=$?
    ((status == 0 || status == 3))
}

#!/usr/bin/env bash
# Puts the named matrices of catalog.txt, or all of them, into the cache. It tries the cache itself,
# then MATRIX_MIRROR (a folder or URL), then NIST, then SuiteSparse. OFFLINE=1 uses no network.
# Only a file with the right fingerprint enters the cache. Exits 3 if some matrix cannot be had.
set -euo pipefail

here=$(dirname "$0")
harness=${HARNESS:-$here/../build/rfeast-harness}
catalog=${MATRIX_CATALOG:-$here/catalog.txt}
cache=${MATRIX_CACHE:-$here/cache}
mirror=${MATRIX_MIRROR-$here/../../shared/matrices}
nist=${NIST_URL:-https://math.nist.gov/pub/MatrixMarket2}
suitesparse=${SUITESPARSE_URL:-https://sparse.tamu.edu/MM}

mkdir -p "$cache"
work=$(mktemp -d "$cache/.fetch.XXXXXX")
trap 'rm -rf "$work"' EXIT
unreachable=" "

# Copies SITE/PATH to $work/download. A site that does not answer is not asked again.
obtain() {
    local site=$1 path=$2 status=0
    if [[ $site != *://* ]]; then
        [[ -f $site/$path ]] && cat -- "$site/$path" >"$work/download"
        return
    fi
    [[ $site == file://* || ${OFFLINE:-0} != 1 ]] && [[ $unreachable != *" $site "* ]] || return 1
    echo "  trying $site/$path"
    curl --fail --location --silent --show-error --globoff --proto-redir '=http,https' \
        --connect-timeout 15 --max-time "${FETCH_SECONDS:-300}" --speed-limit 100 --speed-time 30 \
        --retry "${FETCH_RETRIES:-2}" --output "$work/download" --url "$site/$path" || status=$?
    # curl's codes for an unknown host, no connection, and a time-out.
    if ((status == 6 || status == 7 || status == 28)); then
        unreachable+="$site "
    fi
    return "$status"
}

# Moves $work/download into the cache if it is the matrix that was asked for.
admit() {
    "$harness" fingerprint "$work/download" "${fingerprint[@]}" || return 1
    if ! gzip -t "$work/download" 2>/dev/null; then
        gzip -n <"$work/download" >"$work/packed" && mv "$work/packed" "$work/download" || return 1
    fi
    mv "$work/download" "$cache/$name.mtx.gz" && echo "$name: from $1"
}

unpack() {
    tar -xzOf "$work/download" "$1/$1.mtx" >"$work/member" && mv "$work/member" "$work/download"
}

fetch() {
    if [[ -f $cache/$name.mtx.gz ]]; then
        "$harness" fingerprint "$cache/$name.mtx.gz" "${fingerprint[@]}" && return
        echo "$name: the cached file is damaged, and is set aside"
        mv "$cache/$name.mtx.gz" "$cache/$name.damaged"
    fi
    for file in "$name.mtx.gz" "$name.mtx"; do
        [[ -n $mirror ]] && obtain "${mirror%/}" "$file" && admit "the mirror" && return
    done
    [[ $folder != - ]] && obtain "$nist" "$folder/$name.mtx.gz" && admit NIST && return
    [[ $entry != - ]] && obtain "$suitesparse" "$entry.tar.gz" && unpack "${entry#*/}" && admit SuiteSparse
}

status=0
while read -r -u 3 name folder entry n nonzeros norm sum; do
    [[ -n $name && $name != \#* && ($# == 0 || " $* " == *" $name "*) ]] || continue
    fingerprint=("$n" "$nonzeros" "$norm" "$sum")
    if ! fetch; then
        echo "$name: not available; it is at $nist/$folder/$name.mtx.gz"
        status=3
    fi
done 3<"$catalog"
exit "$status"

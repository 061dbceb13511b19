#!/usr/bin/env bash
# The order of sources and the fingerprint, with every site a folder behind file://.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
export HARNESS=$build/rfeast-harness MATRIX_CATALOG=$work/catalog MATRIX_CACHE="$work/a cache" OFFLINE=0
export MATRIX_MIRROR=$work/mirror NIST_URL=file://$work/nist SUITESPARSE_URL=file://$work/sparse FETCH_RETRIES=0
good=solver/tests/files/general.mtx
echo "tiny X/y Group/small 3 5 4.66261729 18.9" >"$MATRIX_CATALOG"
mkdir -p "$work"/{mirror,nist/X/y,sparse/Group,small,bin}

fetches_from() {
    rm -rf "$MATRIX_CACHE"
    exits 0 matrices/fetch.sh tiny && says "tiny: from $1"
    gzip -dc "$MATRIX_CACHE/tiny.mtx.gz" | cmp -s - "$good" || fail "the cache has another file"
}

finds_nothing() {
    rm -rf "$MATRIX_CACHE"
    exits 3 matrices/fetch.sh tiny && says "not available"
    [[ -z $(ls -A "$MATRIX_CACHE") ]] || fail "something entered the cache"
}

finds_nothing
sed 's/7e-1/8e-1/' "$good" | gzip >"$work/mirror/tiny.mtx.gz"
gzip <"$good" | head -c 60 >"$work/nist/X/y/tiny.mtx.gz"
echo "<html>404</html>" >"$work/sparse/Group/small.tar.gz"
finds_nothing && says "wrong fingerprint" && says truncated

cp "$good" "$work/small/small.mtx"
tar -C "$work" -czf "$work/sparse/Group/small.tar.gz" small
fetches_from SuiteSparse
gzip <"$good" >"$work/nist/X/y/tiny.mtx.gz"
fetches_from NIST
cp "$good" "$work/mirror/tiny.mtx"
fetches_from "the mirror"
MATRIX_MIRROR=file://$work/mirror fetches_from "the mirror"

exits 0 matrices/fetch.sh tiny
[[ ! -s $work/out ]] || fail "a cached matrix was fetched again"
echo junk >"$MATRIX_CACHE/tiny.mtx.gz"
exits 0 matrices/fetch.sh tiny && says damaged && says "from the mirror"

# A stand-in for curl shows what would be asked of the network, and that OFFLINE=1 asks nothing.
printf '#!/bin/sh\necho asked >>"%s/asked"\nexit 7\n' "$work" >"$work/bin/curl"
chmod +x "$work/bin/curl"
export PATH=$work/bin:$PATH MATRIX_MIRROR=http://127.0.0.1/m NIST_URL=http://127.0.0.1/n SUITESPARSE_URL=http://127.0.0.1/s
OFFLINE=1 finds_nothing
[[ ! -e $work/asked ]] || fail "OFFLINE=1 used the network"
finds_nothing
[[ $(wc -l <"$work/asked") == 3 ]] || fail "a site that does not answer was not asked exactly once"

#!/usr/bin/env bash
# What the installer does on each kind of system, with stand-ins for the system's commands.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
mkdir "$work/bin"
printf '%s\n' "build present" "build absent" "build tool env" "other unwanted" >"$work/list"
ln -s "$(command -v env)" "$work/bin/env"
installer=(env -u NO_INSTALL PACKAGE_LIST="$work/list" PATH="$work/bin")
run=("$(command -v bash)" scripts/install-packages.sh build)

stand_in() {
    printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1"
    chmod +x "$work/bin/$1"
}

exits 0 "${installer[@]}" "${run[@]}" && says "not Debian" && says absent

stand_in apt-get 'echo "apt-get $*"'
stand_in dpkg-query 'case "$*" in *present) echo installed ;; *) exit 1 ;; esac'
stand_in id 'echo 0'
exits 0 "${installer[@]}" "${run[@]}"
grep -qx "apt-get install .*recommends absent" "$work/out" || fail "it did not install just what is missing"
exits 0 "${installer[@]}" NO_INSTALL=1 "${run[@]}" && says "Missing packages: absent"
if grep -q "^apt-get" "$work/out"; then
    fail "NO_INSTALL=1 installed"
fi

stand_in id 'echo 1000'
exits 1 "${installer[@]}" "${run[@]}" && says "no sudo"
stand_in sudo 'echo "sudo $*"'
exits 0 "${installer[@]}" "${run[@]}" && says "sudo env DEBIAN_FRONTEND=noninteractive apt-get install"

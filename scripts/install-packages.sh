#!/usr/bin/env bash
# Installs the missing packages of the given groups of packages.txt, or says what to install.
# NO_INSTALL=1 only names them. The build goes on in either case: it may find its own copies.
set -euo pipefail

list=${PACKAGE_LIST:-$(dirname "$0")/packages.txt}
has_apt=false
if command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
    has_apt=true
fi

is_installed() {
    $has_apt && [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

missing=()
while read -r group package command; do
    [[ " $* " == *" $group "* && " ${missing[*]-} " != *" $package "* ]] || continue
    if ! { [[ -n $command ]] && command -v "$command" >/dev/null; } && ! is_installed "$package"; then
        missing+=("$package")
    fi
done <"$list"
((${#missing[@]})) || exit 0

if ! $has_apt; then
    echo "This is not Debian or Ubuntu. Make sure that you have your system's equivalents of:"
    printf '  %s\n' "${missing[@]}"
    exit 0
fi

echo "Missing packages: ${missing[*]}"
if [[ ${NO_INSTALL:-0} == 1 ]]; then
    echo "NO_INSTALL=1, so they are not installed. To do it: sudo apt-get install ${missing[*]}"
    exit 0
fi

as_root=(env DEBIAN_FRONTEND=noninteractive)
if (($(id -u) != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "error: there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo "${as_root[@]}")
fi
"${as_root[@]}" apt-get update -qq || echo "The package lists could not be refreshed; trying the old ones."
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"

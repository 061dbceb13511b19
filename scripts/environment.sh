#!/usr/bin/env bash
# Writes what a reader needs to judge or repeat a run to the given file.
# shellcheck source=scripts/common.sh
. scripts/common.sh

describe() {
    local commit
    commit=$(git describe --always --dirty --abbrev=12 2>/dev/null) || commit=unknown
    echo "commit: $commit"
    "$HARNESS" environment
    echo "CPU: $(processor)"
}

write_whole "$1" describe

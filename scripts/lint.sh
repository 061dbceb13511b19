#!/usr/bin/env bash
# Checks all C, shell and Python files. The argument is a build folder that compiles every target.
# shellcheck source=scripts/common.sh
. scripts/common.sh

files() {
    git ls-files -z --cached --others --exclude-standard "$@"
}

files '*.c' '*.h' '*.cpp' | xargs -0 clang-format-19 --dry-run --Werror
files '*.sh' .ci/run | xargs -0 shellcheck --external-sources
scripts/python-env.sh
files '*.py' '*.pyi' | xargs -0 "$venv/bin/ruff" format --quiet --check --no-cache
files '*.py' '*.pyi' | xargs -0 "$venv/bin/ruff" check --quiet --no-cache
files '*.py' ':!python/tests' ':!harness/tests' | MYPYPATH=python xargs -0 "$venv/bin/mypy" --no-error-summary --cache-dir "$1/mypy"
# The analyzer takes nine tenths of the time, most of it in numerical loops whose paths it cannot
# exhaust. By default it gets a fifth of its usual budget for each function.
budget=(--extra-arg={-Xclang,-analyzer-config,-Xclang,"max-nodes=${ANALYZER_NODES:-45000}"})
files '*.c' | xargs -0 -n 1 -P "${JOBS:-2}" clang-tidy-19 --quiet "${budget[@]}" -p "$1" 2> >(grep -v 'warnings\? generated' >&2)
echo "lint: clean"

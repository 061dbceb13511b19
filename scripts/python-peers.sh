#!/usr/bin/env bash
# Puts the peers that run in Python into the build's virtual environment. One that cannot be had is
# named here, and a study then skips it.
# shellcheck source=scripts/common.sh
. scripts/common.sh

scripts/python-env.sh || exit 0
# Otherwise each run might compile these afresh, within its wall time.
"$venv/bin/python" -m compileall -qq -x /tests/ "$venv"/lib/*/site-packages/{numpy,scipy} || true
if ! "$venv/bin/python" -c 'import primme' 2>/dev/null; then
    echo "Compiling PRIMME, which takes some minutes"
    "$venv/bin/python" -m pip install --quiet --retries 1 primme >"$venv.log" 2>&1 ||
        echo "PRIMME could not be installed; $venv.log says why."
fi

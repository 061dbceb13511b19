#!/usr/bin/env bash
# mpirun.sh RANKS COMMAND...: runs on this machine alone, also as root and with more ranks than cores.
set -euo pipefail

if (($(id -u) == 0)); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
exec mpirun --oversubscribe --quiet --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
    --mca btl_vader_single_copy_mechanism none -n "$@"

#!/bin/sh
# One of the three methods of Yin's paper as a solver of rfeast-study, with the paper's settings:
# 16 nodes, t = 1.5 s and 10 iterations. They take a region, and decline a request by number.
#
# with_paper.sh feast|bfeast|rfeast A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json
set -eu

count=0
previous=
for word; do
    [ "$previous" != --count ] || count=$word
    case $word in --lowest | --highest | --nearest | --rightmost | --leftmost | --largest | --polynomial | --functions)
        echo "the paper's methods take only a pencil and a region" >&2
        exit 2
        ;;
    esac
    previous=$word
done
[ "$count" -eq 0 ] || set -- "$@" --subspace $(((3 * count + 1) / 2))
exec rfeast solve --quadrature gauss-halves --nodes 16 --max-iter 10 --method "$@"

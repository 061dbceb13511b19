#!/usr/bin/env bash
# fill-tables.sh FOLDER PAGE: prints the page, with what lies between <!-- table NAME --> and
# <!-- end --> replaced by that table of the results in FOLDER. A study's table is named STUDY/NAME.
set -euo pipefail

FOLDER=$1 awk '
    $0 == "<!-- end -->" { skipping = 0 }
    !skipping { print }
    /^<!-- table [a-z\/-]+ -->$/ {
        file = ENVIRON["FOLDER"] (split($3, part, "/") > 1 ? "/studies/" part[1] "/tables/" part[2] : "/tables/" $3) ".md"
        while ((getline line <file) > 0) { print line; skipping = 1 }
        close(file)
        if (!skipping) { print "error: there is no table " file >"/dev/stderr"; exit 1 }
    }' <"$2"

#!/usr/bin/env bash
# Makes the tables, the report and the figures of RESULTS from its CSV files. Those of a fresh run
# stay in its folder. Those of the reference go to paper/, plots/figures/, the README and the manual.
# shellcheck source=scripts/common.sh
. scripts/common.sh

locate_report
top=$PWD
mkdir -p "$figures" "$tables"

# gnuplot runs in the results folder, so no path or name is ever part of its input. A PDF holds its
# date, so it is kept if the picture is the same. gnuplot warns unless the locale is one of UTF-8.
draw() {
    local name=$1 script=$2 settings=${3-} format
    for format in svg pdf; do
        (cd "$results" && LC_ALL=C.UTF-8 GNUPLOT_LIB=$top/plots gnuplot -e "format = '$format'; $settings" "$script") \
            >"$figures/$name.$format.tmp"
    done
    if [[ -f $figures/$name.pdf ]] && cmp -s "$figures/$name.svg.tmp" "$figures/$name.svg"; then
        rm "$figures/$name".{svg,pdf}.tmp
    else
        mv "$figures/$name.pdf.tmp" "$figures/$name.pdf"
        mv "$figures/$name.svg.tmp" "$figures/$name.svg"
    fi
}

if [[ -f $results/convergence.csv ]]; then
    "$HARNESS" report "$results" "$reference" "$tables" "$report" "$link"
    draw filter filter.gp
    draw convergence convergence.gp "rule = 'gauss-halves'"
    draw convergence-printed-rule convergence.gp "rule = 'gauss'"
    draw methods methods.gp
    draw estimated-subspace estimated.gp
    if awk -F, 'NR > 1 && $4 != "" { found = 1 } END { exit !found }' "$results/floor-points.csv"; then
        draw floors floors.gp
    fi
    echo "The report is $report, with its figures in $figures and its tables in $tables."
elif [[ ! -d $results/studies && -z $(ls "$results"/{kernel,dense,python,jobs,bench,modes,parts,large}.csv 2>/dev/null) ]]; then
    echo "error: $results holds no finished run; run \`make experiments\` first" >&2
    exit 1
fi

mkdir -p "$results/tables"
"$HARNESS" bench-report "$results"
if [[ ! -x $study ]]; then
    echo "The studies are not redrawn, because this build has no rfeast-study."
    exit
fi
for folder in "$results"/studies/*; do
    [[ ! -f $folder/runs.csv ]] || "$study" report "$folder" | tail -n 1
done
# An earlier release left each benchmark in one file.
for name in bench modes parts large; do
    if [[ -f $results/$name.csv && ! -d $results/studies/$name-imported ]]; then
        "$study" import "$results/$name.csv" --out "$results/studies/$name-imported" | tail -n 1
    fi
done

if [[ $results -ef $reference ]]; then
    write_whole "$figures/peers.svg" cat "$results/studies/peers/figures/times-solve.svg"
    write_whole "$figures/suite.svg" cat "$results/studies/suite-small/figures/profile-solve.svg"
    write_whole "$figures/suite-medium.svg" cat "$results/studies/suite-medium/figures/profile-solve.svg"
    for page in README.md docs/*.md; do
        write_whole "$page" scripts/fill-tables.sh "$results" "$page"
    done
fi

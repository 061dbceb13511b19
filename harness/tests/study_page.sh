#!/usr/bin/env bash
# The page in a browser, with names that are markup in every language that they pass through.
# shellcheck source=harness/tests/study_support.sh disable=SC2016
. harness/tests/study_support.sh
write_canned_solver
diagonal 10 1 2 >"a b.mtx"
names=('<b>&"' '`:>x`,@y$z\n' "&#x41;_{é}^%'" '../[up]')
for k in "${!names[@]}"; do
    echo "${names[k]} 'a b.mtx' - --lowest 2" >>problems.txt
    echo "${names[k]} sh -c 'echo \"</pre><img src=x><script>\" >&2; sleep 0.$k; exec ./say.sh \"1:1 2:2\" \"\$@\"' sh" >>solvers.txt
done
echo "slow seconds=0.2 sh -c 'sleep 9'" >>solvers.txt
run_study --threads 1
[[ ! -s $work/err ]] || fail "drawing warns"
[[ ! -e x && ! -e $top/x && $(find "$work" -name '*up*' | grep -cv "^$results/runs/") == 0 ]] || fail "a name was obeyed"
grep -qF '"<b>&""","<b>&""",right' "$results/runs.csv" || fail "a name is not quoted in runs.csv"
grep -qF '\textless{}b\textgreater{}\&" &' "$results/tables/summary.tex" || fail "a name is not escaped for LaTeX"
for file in "$results"/figures/{{profile,scaling,times}-{wall,solve},histories-1}.{svg,pdf,gp}; do
    [[ -s $file ]] || fail "$file is missing"
done

if ! command -v chromium >/dev/null; then
    echo "skipped: the rest needs Chromium"
    exit 77
fi
# The page alone, in another folder, with a script that uses it and then replaces it by what it saw.
{
    cat "$results/index.html"
    cat <<'END'
<script>
const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const seconds = () => texts("#runs tbody td:nth-child(4)").map(Number);
const seen = {
    solvers: texts("#solvers tbody td:first-child"),
    figures: [...document.querySelectorAll("svg")].map((svg) => [...svg.querySelectorAll("text")].map((t) => t.textContent)),
    widths: [...document.querySelectorAll("svg")].map((svg) => svg.getBoundingClientRect().width),
    foreign: document.querySelectorAll("img, link, iframe, [src], td b, svg b").length,
    scripts: document.scripts.length,
    outputs: texts("#runs pre"),
    timeouts: texts("#runs .timeout").length,
};
document.querySelectorAll("#runs th")[3].click();
seen.rising = seconds();
document.querySelectorAll("#runs th")[3].click();
seen.falling = seconds();
const filter = document.getElementById("filter");
filter.value = "SLOW timeout";
filter.dispatchEvent(new Event("input"));
seen.filtered = texts("#runs tbody tr:not([hidden])").length;
document.body.textContent = "\nSEEN " + btoa(unescape(encodeURIComponent(JSON.stringify(seen)))) + "\n";
</script>
END
} >"$work/page.html"
HOME=$work exits 0 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --disable-background-networking \
    --host-resolver-rules="MAP * ~NOTFOUND" --user-data-dir="$work/browser" --dump-dom "file://$work/page.html"
awk '$1 == "SEEN" { print $2 }' "$work/out" | base64 -d >"$work/seen"
mv "$work/seen" "$work/out"
wanted=$(jq -nc '$ARGS.positional' --args "${names[@]}")
json ".solvers == $wanted + [\"slow\"] and .foreign == 0 and .scripts == 2"
json "(.figures | length) == 7 and all(.figures[]; $wanted - . == []) and (.widths | min) > 300"
json '.figures[1] | index("cut off") != null'
json '.timeouts == 4 and .filtered == 4 and (.outputs | index("</pre><img src=x><script>\n") != null)'
json '(.rising | length) == 20 and .rising == (.rising | sort) and .falling == (.rising | reverse)'

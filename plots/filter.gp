# |f| over mu = r exp(i theta) for the unit circle and 16 nodes: linear and logarithmic, for each rule.
width = 9.0
height = 7.0
load 'style.gp'
surface(rule) = "< awk -F, '$1 == \"" . rule . "\" { if (last && $2 != last) print \"\"; last = $2; print }' filter.csv"

set view 58, 50, 1.05, 1.05
set xyplane 0
set palette defined (0 '#30508c', 1 '#80b4d0', 2 '#fff4c8')
set pm3d depthorder border linecolor rgb '#404040' linewidth 0.15
unset colorbox
unset key
set xrange [0:4]
set yrange [-pi:pi]
set xtics 1 offset 0, -0.3
set ytics ('−π' -pi, '0' 0, 'π' pi) offset 0.5, -0.2
set xlabel 'r' offset 0, -0.5
set ylabel 'θ' offset 0, -0.5

set multiplot layout 2, 2
do for [rule in 'gauss gauss-halves'] {
    name = rule . (rule eq 'gauss' ? ' (as printed)' : '')
    set title '|f(μ)|, ' . name
    set zrange [0:*]
    set cbrange [0:1.2]
    set ztics 0.5
    splot surface(rule) using 2:3:4 with pm3d
    set title 'log₁₀ |f(μ)|, ' . name
    set zrange [-9:1]
    set cbrange [-9:0]
    set ztics -8, 2
    splot surface(rule) using 2:3:($4 > 1e-9 ? log10($4) : -9) with pm3d
}
unset multiplot

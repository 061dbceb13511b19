# $points has `position seconds solver kind`. The kind 1 was cut off, and 2 failed in another way.
if (by_order) {
    set xlabel 'order n'
    set ylabel clock . ' (s)'
} else {
    set xlabel clock . ' (s)'
    set yrange [problems + 0.5:0.5]
    set ytics () scale 0
    # The label of a tic is a format.
    doubled(text, at) = at ? text[1:at] . '%' . plain(text[at + 1:]) : text
    plain(text) = doubled(text, strstrt(text, '%'))
    set for [p = 1:problems] ytics add (plain(name[solvers + p]) p)
    set grid noytics
    set for [p = 2:problems:2] object p rectangle from graph 0, first p - 0.5 to graph 1, first p + 0.5 \
        behind fillcolor rgb '#f0f0f0' fillstyle solid noborder
}
# A point that is not wanted lies far outside, because gnuplot warns of a curve without any.
x(s, kind) = column(3) == s && column(4) == kind ? column(by_order ? 1 : 2) : 1e300
y(s) = column(by_order ? 2 : 1)
if (|$points| == 0) {
    plot 1e300 notitle
} else {
    plot for [s = 1:solvers] $points using (x(s, 0)):(y(s)) with points pointtype shape(s) \
            pointsize marker linecolor rgb colour(s) title name[s], \
        for [kind = 1:2] for [s = 1:solvers] $points using (x(s, kind)):(y(s)) with points \
            pointtype kind pointsize 1.3 * marker linewidth 1.5 linecolor rgb colour(s) notitle, \
        for [kind = 1:2] keyentry with points pointtype kind pointsize 1.3 * marker linewidth 1.5 \
            linecolor rgb '#606060' title (kind == 1 ? 'cut off' : 'failed')
}

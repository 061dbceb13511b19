# $steps has `iteration residual solver panel`.
solver(k) = int(word(shown, k))
set key at screen 0.995, screen 1 - 0.3 / height right top
set multiplot layout rows, columns margins 0.09, 0.78, 0.6 / height, 1 - 0.4 / height spacing 0.06, 0.7 / height
do for [panel = 1:panels] {
    set title name[solvers + panel] offset 0, -0.7 font ',10'
    set xlabel (panel > panels - columns ? 'iteration' : '')
    set ylabel ((panel - 1) % columns ? '' : 'residual')
    set tics font ',10'
    last = 2
    do for [line = 1:|$steps|] {
        if (word($steps[line], 4) eq sprintf('%d', panel) && real(word($steps[line], 1)) > last) {
            last = real(word($steps[line], 1))
        }
    }
    set xrange [0:1.05 * last]
    set xtics 0, ceil(last / 3.0)
    plot for [k = 1:words(shown)] $steps using ($3 == solver(k) && $4 == panel ? $1 : -last):2 \
        with linespoints pointtype shape(solver(k)) pointsize 0.7 * marker \
        linecolor rgb colour(solver(k)) dashtype dash(solver(k)) title (panel == 1 ? name[solver(k)] : '')
}
unset multiplot

# The block k of $steps belongs to the k-th solver in `shown`.
set logscale x 2
set xrange [1:largest * 1.3]
set xtics 1, 2**(1 + int(log(largest) / log(2) / 10))
set format x '%.0f'
set yrange [-2:102]
set ytics 0, 20, 100
set xlabel 'factor over the fastest, by the ' . clock
set ylabel 'problems right within that factor (%)'
solver(k) = int(word(shown, k))
if (words(shown) == 0) {
    set label 'No solver ran on every problem.' at graph 0.5, graph 0.5 center
    plot -10 notitle
} else {
    plot for [k = 1:words(shown)] $steps index (k - 1) using 1:2 with steps linewidth 2 \
        linecolor rgb colour(solver(k)) dashtype dash(solver(k)) title name[solver(k)]
}

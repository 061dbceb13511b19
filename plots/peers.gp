# Each contender's time on each problem. A run that was cut off or miscounted is left out.
problems = system("awk -F, 'NR > 1 && !seen[$1]++ { print $1 }' bench.csv")
count = words(problems)
width = 8.5
height = 0.36 * count + 1.3
load 'style.gp'

place(name) = sum [k = 1:count] (word(problems, k) eq name ? k : 0)
seconds(contender) = strcol(2) eq contender && strcol(5) eq 'right' && \
    (contender ne 'auto' || strcol(3) eq 'told') ? $6 : NaN

set logscale x
set format x '%g'
set xlabel 'seconds, told s (lower is better)'
set yrange [count + 0.6:0.4]
set ytics ()
set for [k = 1:count] ytics add (word(problems, k) k)
set key above horizontal Left reverse samplen 1
plot for [k = 1:4] 'bench.csv' skip 1 \
    using (seconds(word('auto krylov-schur arpack ciss', k))):(place(strcol(1))) with points \
    pointtype int(word('7 4 8 2', k)) pointsize 1.5 * marker linewidth 1.5 \
    linecolor rgb (k == 1 ? blue : k == 2 ? orange : dark) \
    title word('"rfeast auto" "SLEPc Krylov–Schur" ARPACK "SLEPc CISS"', k)

# gnuplot FILE.gp >FILE.pdf draws this figure again. name[s] is the solver s.
if (format eq 'pdf') {
    set terminal pdfcairo size width, height font 'DejaVu Sans,12' noenhanced
    marker = 0.55
} else {
    set terminal svg size 96 * width, 96 * height dynamic font 'DejaVu Sans,12' noenhanced background 'white'
    marker = 0.8
}
set grid linecolor rgb '#dddddd' dashtype solid linewidth 0.6
set tics scale 0.5 nomirror
set key outside right top Left reverse samplen 2.5

# Solvers differ in marker and dash as well as colour, so they read in grey.
colour(s) = word('#0060a0 #e08020 #009e73 #cc3311 #882288 #56b4e9 #202020 #999933 #ee77aa #888888', (s - 1) % 10 + 1)
shape(s) = int(word('7 5 9 13 6 4 8 12 11 10 15', (s - 1) % 11 + 1))
dash(s) = (s - 1) % 5 + 1

raised(digit) = word('⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹', digit + 1)
power(e) = '10' . (e < 0 ? '⁻' : '') . (abs(e) > 9 ? raised(abs(e) / 10) : '') . raised(abs(e) % 10)

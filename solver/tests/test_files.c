/* Matrix files as people save them, and as they get damaged. */
#include "file_support.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void every_form(void **state) {
    const double complex i = complex_of(0, 1);
    const struct {
        const char *text;
        double complex expected[4];
    } cases[] = {
        {GENERAL "2 2 0\n", {0}},
        /* Groups, with right-hand sides that a wrong format would run into. */
        {"t\n5 1 1 2 1\nRUA 2 2 4\n(3I2) (2(2I1)) (3(1P,E8.1))\nF 1\n 1 3 5\n1212\n"
         " 1.0E+00-2.0E+00 3.0E+00\n 4.0E+00\n 9.0E+00 9.0E+00\n",
         {1, 3, -2, 4}},
        /* Skipped columns, of which only those in the last group come again on a later line. */
        {"t\n4 1 1 2\nRUA 2 2 4\n(1X,3I1) (2(1X,2I1)) (2X,-1P,2(1X,F3.1))\n#135\n#12#12\n"
         "###1.5#2.5\n#3.5#4.5\n",
         {15, 35, 25, 45}},
        {GENERAL "2 2 4\n1 2 1\n1 2 0.5\n2 1 0\n2 2 -3", {0, 1.5, 0, -3}},
        {GENERAL "2 2 4\n1 1 1.5D+01\n1 2 .25d0\n2 1 +4.\n2 2 1.0-300\n", {15, 0.25, 4, 1e-300}},
        {GENERAL "2.0 2 1e0\n1.000e+00 2.0 7 % why\n\032", {0, 7, 0, 0}},
        {"\n% saved by hand\n %matrixmarket MATRIX Coordinate Double GENERAL\n%\n\n\t2\t2 1\n\n% "
         "a\n2 1 3\n\n",
         {0, 0, 3, 0}},
        {GENERAL "2\302\2402 1\n1\2401 6\n", {6, 0, 0, 0}},
        {BANNER "coordinate integer symmetric\n2 2 2\n1 2 5\n2 2 1\n", {0, 5, 5, 1}},
        {BANNER "coordinate pattern general\n2 2 1\n1 2\n", {0, 1, 0, 0}},
        {BANNER "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", {0, -3, 3, 0}},
        {BANNER "coordinate complex symmetric\n2 2 1\n2 1 1 2\n", {0, 1 + 2 * i, 1 + 2 * i, 0}},
        {BANNER "coordinate complex hermitian\n2 2 1\n1 2 1 2\n", {0, 1 + 2 * i, 1 - 2 * i, 0}},
        {BANNER "array real general\n2 2\n1\n2\n3\n4\n", {1, 3, 2, 4}},
        {BANNER "array real symmetric\n2 2\n1\n2\n3\n", {1, 2, 2, 3}},
        {BANNER "array integer skew-symmetric\n2 2\n5\n", {0, -5, 5, 0}},
        {BANNER "array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", {1, 2 - 3 * i, 2 + 3 * i, 4}},
        {"\n3 1 1 0\nPSA 2 2 1 0\n(3I2) (1I2)\n 1 2 2\n 2\n", {0, 1, 1, 0}},
        {"% t\n3 1 1 1\nrza 2 2 1\n(3I8) (9I8) (2F6.2)\n1 2 2\n2\n   125\n", {0, -1.25, 1.25, 0}},
        {"t\n3 1 1 1\niua 2 2 2\n(3I2) (2I2) (2I3)\n 1 2 3\n 2 1\n-10-20\n", {0, -20, -10, 0}},
        {"t\n3 1 1 1\nRRA 2 2 2\n(3I2) (2I2) (1P2E9.2)\n 1 2 3\n 1 2\n 1.50E 01    25.00\n",
         {15, 0, 0, 2.5}},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        save(cases[k].text, strlen(cases[k].text), false);
        assert_reads(path, 2, cases[k].expected);
    }
    const double complex general[] = {1, -0.5, 0, 0, 2, 0.7, 0, 0, 4};
    assert_reads("solver/tests/files/general.mtx", 3, general);
    assert_reads("solver/tests/files/general.rua", 3, general);
    assert_reads("solver/tests/files/general.npy", 3, general);
    assert_reads("solver/tests/files/frame.csv", 3, general);
    assert_reads("solver/tests/files/octave.txt", 3, general);
#ifdef RFEAST_HAS_ARCHIVE
    assert_reads("solver/tests/files/csr.npz", 3, general);
    assert_reads("solver/tests/files/coo.npz", 3, general);
    assert_reads("solver/tests/files/bsr.npz", 3, general);
    assert_reads("solver/tests/files/dia.npz", 3, general);
    assert_reads("solver/tests/files/link.tar:m_b", 3, general);
#endif
    assert_reads("solver/tests/files/hermitian.rb", 2,
                 (double complex[]){5, 3 - 4 * i, 3 + 4 * i, 5});
    (void)state;
}

/* `encoding` is 0 for bytes, 1 for UTF-16LE and 2 for UTF-16BE; the text is taken as Latin-1. */
static size_t encode(char *out, const char *text, const char *line_end, int encoding,
                     bool has_mark) {
    static const char *const marks[] = {"\357\273\277", "\377\376", "\376\377"};
    size_t size = (size_t)sprintf(out, "%s", has_mark ? marks[encoding] : "");
    for (; *text; text++)
        for (const char *c = *text == '\n' ? line_end : (char[]){*text, 0}; *c; c++) {
            if (encoding == 2)
                out[size++] = 0;
            out[size++] = *c;
            if (encoding == 1)
                out[size++] = 0;
        }
    return size;
}

static void every_encoding_line_end_and_length(void **state) {
    enum { LONG = 70000 };
    static char text[3 * LONG];
    static char bytes[7 * LONG];
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\r\r\n"};
    sprintf(text, "%s%% \351t\351%*s\n2 2 2\n1 1%*s\n2 1 -2\n", GENERAL, LONG, "x", LONG, "0.5");
    for (int k = 0; k < 48; k++) {
        save(bytes, encode(bytes, text, line_ends[k % 4], k / 4 % 3, k / 12 % 2), k / 24);
        assert_reads(path, 2, (double complex[]){0.5, 0, -2, 0});
    }
    for (int k = 0; k < 9; k++) {
        save(bytes, encode(bytes, GENERAL "2 2 1\n\n1 1 x\n", line_ends[k % 3], k / 3, true),
             false);
        assert_fails("line 4: 'x' is not a number");
    }
    (void)state;
}

static void every_fault_has_its_line_and_cause(void **state) {
    static const char *const cases[][2] = {
        {"", "empty"},
        {"<!DOCTYPE html>\n<p>404</p>\n", "line 1: this is an HTML page"},
        {"2 2 1\n1 1 1\n", "no %%MatrixMarket banner"},
        {BANNER "coordinate real\n", "line 1: the banner"},
        {BANNER "coordinate quaternion general\n", "unknown field 'quaternion'"},
        {BANNER "array pattern general\n", "cannot be a pattern"},
        {GENERAL, "size line"},
        {GENERAL "2 3 1\n", "line 2: a matrix of 2 by 3 is not square"},
        {GENERAL "0 0 0\n", "positive"},
        {GENERAL "3000000000 3000000000 1\n", "line 2: order 3000000000 is too large"},
        {GENERAL "2 2 99999999999999999999\n", "too many"},
        {BANNER "array real general\n90000 90000\n", "too many"},
        {GENERAL "99999999 99999999 1999999999\n1 1 1\n", "after 1 of 1999999999 entries"},
        {GENERAL "2 2 1\n1 1 1\n2 2 1\n", "line 4: more entries"},
        {GENERAL "2 2 1\n1 0 1\n", "line 3: column index 0; indices start at 1"},
        {GENERAL "2 2 1\n3 1 1\n", "line 3: row 3 of 2"},
        {GENERAL "2 2 1\n1.5 1 1\n", "not a whole number"},
        {GENERAL "2 2 1\n1 1 -2,5\n", "line 3: decimal comma"},
        {GENERAL "2 2 1\n1 1 -inf\n", "not finite"},
        {GENERAL "2 2 1\n1 1 1e999\n", "not finite"},
        {GENERAL "2 2 1\n1 1 1.5e\n", "not a number"},
        {GENERAL "2 2 1\n1 1 1-2\n", "not a number"},
        {GENERAL "2 2 1\n1 1 \033[2J\n", "'?[2J'"},
        {GENERAL "2 2 2\n1 1 1e308\n1 1 1e308\n", "not finite"},
        {GENERAL "2 2 1\n1 1 1 2\n", "expected 3 numbers"},
        {BANNER "coordinate complex general\n2 2 1\n1 1 1\n", "expected 4 numbers"},
        {BANNER "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 2\n", "both (2,1) and (1,2)"},
        {BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "zero diagonal"},
        {BANNER "coordinate complex hermitian\n2 2 1\n1 1 1 1\n", "real diagonal"},
        {"t\n3 1 1 1\nRSE 2 2 1 4\n", "line 3: the matrix is stored as elements"},
        {"t\n3 1 1 1\nRUA 2 2 1\n(3I2) (1X2)\n", "line 4: expected a Fortran format"},
        {"t\n3 1 1 1\nRUA 2 2 1\n(3I2) (1I2) (3(E9.2)\n", "format for the values"},
        {"t\n3 1 1 1\nRUA 2 2 1\n(3I2) (T5,1I2) (E9.2)\n", "format for the row indices"},
        {"t\n3 1 1 1\nRUA 2 2 1\n(999(999(I2))) (1I2) (E9.2)\n", "format for the column pointers"},
        {"t\n4 1 1 1 1\nRUA 2 2 2\n(3I2) (2I2) (E4.1)\nF\n 1 2 3\n 1 2\n 1.0 2.0\n 9.0\n",
         "line 9: by their format the values take 2 lines, but the header says 1"},
        {"t\n3 2 1 0\nPUA 2 2 1\n(3I2) (1I2)\n 1 2 2\n 1\n", "column pointers take 1 lines"},
        {"t\n3 1 1 1\nPUA 2 2 1\n(3I2) (1I2)\n 1 3 2\n", "line 5: column pointer 3"},
        {"t\n3 1 1 1\nPUA 2 2 1\n(3I2) (1I2)\n 1 2 2\n 3\n", "line 6: row 3 of 2"},
        {"t\n3 1 1 1\nRUA 2 2 1\n(3I2) (1I2) (1E9.2)\n 1 2 2\n 1\n", "truncated"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        save(cases[k][0], strlen(cases[k][0]), k % 2);
        assert_fails(cases[k][1]);
    }
    (void)state;
}

static void damaged_gzip_is_noticed(void **state) {
    const char text[] = GENERAL "2 2 1\n1 1 1\n";
    save(text, sizeof text - 1, true);
    FILE *file = fopen(path, "r+b");
    if (!file)
        abort();
    assert_int_equal(fseek(file, -8, SEEK_END), 0);
    const long checksum_at = ftell(file);
    fputs("oops", file);
    fclose(file);
    assert_fails("gzip data is damaged");
    assert_int_equal(truncate(path, checksum_at), 0);
    assert_fails("gzip data is truncated");
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_form),
                                       cmocka_unit_test(every_encoding_line_end_and_length),
                                       cmocka_unit_test(every_fault_has_its_line_and_cause),
                                       cmocka_unit_test(damaged_gzip_is_noticed)};
    return cmocka_run_group_tests(tests, create_scratch, remove_scratch);
}

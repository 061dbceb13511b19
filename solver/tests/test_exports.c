/* What other programs export: bare triplets, PETSc's files, and one triangle or two. */
#include "file_support.h"

#include <stdio.h>
#include <string.h>

static void save_text(const char *text) {
    save(text, strlen(text), false);
}

static void triplets_of_every_writer(void **state) {
    static const char *const real[] = {
        "1 2 3\n2 1 -0.5\n",
        "   1.0000000e+00   2.0000000e+00   3.0000000e+00\n 2.0e+00 1.0e+00 -5.0e-01\n",
        "0,1,3\n1,0,-.5",
        "1;2;3\r\n2;1;-0.5\r\n",
        "1, 2, 1,\n2, 1, -0.5,\n1, 2, 2,\n",
        "% Model: plate.mph\n% Row Column Value\n0\t1\t3\n1\t0\t-0.5\n",
        "Stiffness matrix\n\nrow col value\n1 2 3\n2 1 -0.5\n2 2 0\n",
        "Var1,Var2,Var3\n1,2,3\n2,1,-0.5\n",
        "value,column,row\n3,2,1\n-0.5,1,2\n",
        ",row,col,data\n0,0,1,3\n1,1,0,-0.5\n",
        "\"i\" \"j\" \"x\"\n\"1\" 1 2 3\n\"2\" 2 1 -0.5\n",
        "\"\",\"i\",\"j\",\"x\"\n\"1\",1,2,3\n\"2\",2,1,-0.5\n",
        "# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n2 1 -0.5\n1 2 3\n",
    };
    static const char *const not_real[] = {
        "1 2 3 -1e-3\n2 1 0 2\n",
        "i,j,imag,real\n0,1,-1e-3,3\n1,0,2,0\n",
        "1 2 3-1e-3i\n2 1 2i\n",
        "1+0i,2+0i,3e+0-1E-3i\n2+0i,1+0i,0+2i\n",
        " (0.0e+00+0.0e+00j) (1.0e+00+0.0e+00j) (3+-1e-3j)\n (1+0j) (0+0j) (0+2j)\n",
        "1 2 (3,-0.001)\n2 1 (0,2)\n",
    };
    for (size_t k = 0; k < sizeof real / sizeof *real; k++) {
        save(real[k], strlen(real[k]), k % 2);
        assert_says(assert_reads(path, 2, (double complex[]){0, 3, -0.5, 0}), "");
    }
    for (size_t k = 0; k < sizeof not_real / sizeof *not_real; k++) {
        save_text(not_real[k]);
        assert_reads(path, 2, (double complex[]){0, complex_of(3, -1e-3), complex_of(0, 2), 0});
    }
    (void)state;
}

static void tables_that_are_no_triplets(void **state) {
    static const char *const cases[][2] = {
        {"2 2 2\n1 1 5\n2 2 6\n", "line 1: this looks like a size line"},
        {"2 2 1\n1 1 5 6\n", "no %%MatrixMarket banner"},
        {"1 1\n2 2\n", "line 1: no %%MatrixMarket banner"},
        {"1 0 0 0 2\n", "3 or 4 numbers"},
        {"1 1 1\n1 2 1\n2 2\n", "line 3: expected 3 numbers as on line 1, found 2"},
        {"0.5 1 2\n", "not a whole number"},
        {"2 -1 0\n-1 2 -1\n", "column -1 is out of range"},
        {"1 1 2,5\n", "decimal comma"},
        {"1;1;2,5\n", "decimal comma"},
        {"1,1,\"2,5\"\n", "decimal comma"},
        {"x 1 2\n1 1 1\n", "line 1: the row 'x'"},
        {"1 1 1\nrow col value\n", "line 2: the row 'row'"},
        {"1 1 NaN\n", "not finite"},
        {"1.2346e+04,1,1\n1.2346e+05,1,1\n", "line 2: the row '1.2346e+05' has lost"},
        {"1+2i 1 1\n", "imaginary part"},
        {"row,col,K,M\n1,1,2,3\n", "names no imaginary part"},
        {"100000001 1 1\n", "out of range"},
        {"# name: K\n1 1 1\n# name: M\n1 1 1\n", "line 3: a second variable"},
        {"Dear reader,\nthere is no matrix here.\n", "no lines of a row"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        save_text(cases[k][0]);
        assert_fails(cases[k][1]);
    }
    save_text("2 2 9\n1 1 5\n");
    assert_says(assert_reads(path, 2, (double complex[]){5, 0, 0, 9}), "the file is truncated");
    save_text("1 1 5\n2 1 1\n");
    assert_says(assert_reads_with(path, true, 2, (double complex[]){5, 1, 1, 0}), "'2 2 0'");
    (void)state;
}

static void one_triangle_or_two(void **state) {
    const double complex i = complex_of(0, 1);
    const struct {
        const char *text;
        bool symmetric;
        double complex expected[4];
        const char *warning;
    } cases[] = {
        {GENERAL "2 2 2\n1 1 1\n1 2 3\n", false, {1, 3, 0, 0}, "the upper, is stored"},
        {GENERAL "2 2 2\n1 1 1\n2 1 3\n", false, {1, 0, 3, 0}, "--symmetric"},
        {GENERAL "2 2 2\n1 1 1\n2 1 3\n", true, {1, 3, 3, 0}, ""},
        {GENERAL "2 2 1\n1 1 1\n", false, {1, 0, 0, 0}, ""},
        {GENERAL "2 2 2\n1 2 3\n2 1 3\n", true, {0, 3, 3, 0}, ""},
        {GENERAL "2 2 2\n1 2 3\n2 1 4\n", true, {0, 3, 4, 0}, "not symmetric at (1,2)"},
        {"1 2 0 1\n2 2 1 0\n", true, {0, i, i, 1}, "without conjugation"},
        {BANNER "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", true, {0, -3, 3, 0}, ""},
        {BANNER "coordinate real symmetric\n2 2 2\n1 2 3\n2 1 3\n", false, {0, 3, 3, 0}, "agree"},
        {BANNER "coordinate real symmetric\n2 2 4\n1 1 1\n2 2 1\n1 2 1e-17\n2 1 -1e-17\n",
         false,
         {1, 0, 0, 1},
         "agree"},
        {BANNER "coordinate complex hermitian\n2 2 2\n1 2 0 1\n2 1 0 -1\n",
         false,
         {0, i, -i, 0},
         "agree"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        save_text(cases[k].text);
        assert_says(assert_reads_with(path, cases[k].symmetric, 2, cases[k].expected),
                    cases[k].warning);
    }
    save_text(BANNER "coordinate real skew-symmetric\n2 2 2\n1 2 3\n2 1 3\n");
    assert_fails("disagree at (1,2)");
    save_text(BANNER "coordinate real symmetric\n3 3 3\n1 2 3\n2 1 3\n3 1 1\n");
    assert_fails("disagree at (3,1)");
    save_text(BANNER "coordinate pattern general\n2 2 1\n1 2 3.5\n");
    assert_fails("line 3: the banner says pattern, but the lines have values; change it to real");
    (void)state;
}

typedef struct {
    char bytes[1024];
    size_t size;
    int width;
    bool is_complex;
} Petsc;

static void put_bits(Petsc *file, uint64_t bits, int width) {
    while (width-- > 0)
        file->bytes[file->size++] = (char)(bits >> 8 * width);
}

static void put_integers(Petsc *file, int count, const int64_t *values) {
    for (int k = 0; k < count; k++)
        put_bits(file, (uint64_t)values[k], file->width);
}

static void put_values(Petsc *file, int count, const double complex *values) {
    for (int k = 0; k < count; k++)
        for (int part = 0; part <= file->is_complex; part++) {
            const double number = part ? cimag(values[k]) : creal(values[k]);
            uint64_t bits = 0;
            memcpy(&bits, &number, sizeof bits);
            put_bits(file, bits, sizeof bits);
        }
}

/* The entry (2,2) is 0. */
static void put_matrix(Petsc *file, bool is_dense, const double complex values[4]) {
    if (is_dense)
        put_integers(file, 4, (int64_t[]){1211216, 2, 2, -1});
    else
        put_integers(file, 9, (int64_t[]){1211216, 2, 2, 3, 2, 1, 0, 1, 0});
    put_values(file, 3 + is_dense, values);
}

static void put_vector(Petsc *file) {
    put_integers(file, 2, (int64_t[]){1211214, 2});
    put_values(file, 2, (double complex[]){1, 0});
}

static void petsc_of_every_build(void **state) {
    for (int k = 0; k < 32; k++) {
        Petsc file = {.width = k & 1 ? 8 : 4, .is_complex = k & 2};
        const double complex unit = complex_of(1, file.is_complex ? -2 : 0);
        const double complex first[] = {unit, 2, 3 * unit, 0};
        const double complex second[] = {4, 5 * unit, 6, 0};
        char name[64];
        if (k & 4)
            put_vector(&file);
        put_matrix(&file, k & 8, first);
        save(file.bytes, file.size - 3, false);
        assert_fails("truncated");
        if (k & 16)
            put_vector(&file);
        save(file.bytes, file.size, k % 3 == 0);
        assert_reads(path, 2, first);
        put_matrix(&file, false, second);
        save(file.bytes, file.size, false);
        assert_fails("several matrices: 1, 2");
        for (int number = 1; number <= 2; number++) {
            snprintf(name, sizeof name, "%s:%d", path, number);
            assert_reads(name, 2, number == 1 ? first : second);
        }
    }
    (void)state;
}

/* The bits are those of 4 and -1 in single precision and in __float128, and of 512 in double. */
static void petsc_of_another_precision(void **state) {
    Petsc file = {.width = 4};
    put_integers(&file, 4, (int64_t[]){1211216, 2, 2, -1});
    const size_t head = file.size;
    put_integers(&file, 8, (int64_t[]){0x40800000, 0, 0xBF800000, 0, 0, 0, 0x40800000, 0});
    save(file.bytes, file.size, false);
    assert_fails("look like complex single, not real double");
    file.size = head;
    for (int k = 0; k < 4; k++)
        put_integers(&file, 4, (int64_t[]){k % 3 ? 0xBFFF0000 : 0x40010000, 0, 0, 0});
    save(file.bytes, file.size, false);
    assert_fails("look like __float128, not complex double");
    file.size = head;
    put_values(&file, 4, (double complex[]){512, 0, 0, 512});
    save(file.bytes, file.size, false);
    assert_says(assert_reads(path, 2, (double complex[]){512, 0, 0, 512}), "too few to rule");
    (void)state;
}

static void damaged_petsc(void **state) {
    static const struct {
        int count;
        int64_t words[9];
        const char *cause;
    } cases[] = {
        {2, {1211214, 0}, "no matrix"},
        {4, {1211216, 2, 3, 0}, "2 by 3 is not square"},
        {4, {1211216, 2000000000, 2000000000, 1}, "too large"},
        {4, {1211216, 90000, 90000, -1}, "too many"},
        {4, {1211216, 99999999, 99999999, 1999999999}, "truncated"},
        {6, {1211216, 2, 2, 3, 1, 1}, "do not add up to 3"},
        {7, {1211216, 2, 2, 1, 1, 0, 2}, "column 2 of 2"},
        {9, {1211216, 2, 2, 1, 1, 0, 1, 0x7FF00000, 0}, "(1,2) is not finite"},
        {7, {1211216, 2, 2, 0, 0, 0, 77}, "no PETSc object starts at byte 24"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        Petsc file = {.width = 4};
        put_integers(&file, cases[k].count, cases[k].words);
        save(file.bytes, file.size, false);
        assert_fails(cases[k].cause);
    }
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triplets_of_every_writer),   cmocka_unit_test(tables_that_are_no_triplets),
        cmocka_unit_test(one_triangle_or_two),        cmocka_unit_test(petsc_of_every_build),
        cmocka_unit_test(petsc_of_another_precision), cmocka_unit_test(damaged_petsc)};
    return cmocka_run_group_tests(tests, create_scratch, remove_scratch);
}

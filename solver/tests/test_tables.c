/* Tables without a banner: what their headers say is used, or the file is refused with the reason.
 */
#include "file_support.h"

#include <string.h>

typedef struct {
    const char *text, *message;
} Case;

static void assert_all_read(size_t count, const char *const *texts, int n,
                            const double complex *expected) {
    for (size_t k = 0; k < count; k++) {
        save(texts[k], strlen(texts[k]), false);
        assert_says(assert_reads(path, n, expected), "");
    }
}

#define ASSERT_ALL_READ(texts, n, ...)                                                             \
    assert_all_read(sizeof(texts) / sizeof *(texts), texts, n, (double complex[]){__VA_ARGS__})

static void names_give_the_order_of_the_fields(void **state) {
    static const char *const real[] = {
        "column index,row index,value\n2,1,3\n1,2,-0.5\n",
        "Column Index  Row Index  Stiffness Value\n2 1 3\n1 2 -0.5\n",
        "column index row index K [N/m]\n2 1 3\n1 2 -0.5\n",
        "\"col idx\";\"row idx\";\"K (N/m)\"\n2;1;3\n1;2;-0.5\n",
        "colInd\trowInd\tval\n2\t1\t3\n1\t2\t-0.5\n",
        "dof_j,dof_i,K(i,j)\n2,1,3\n1,2,-0.5\n",
        "j_idx,i_idx,v\n2,1,3\n1,2,-0.5\n",
        "#,i,j,x\n1,1,2,3\n2,2,1,-0.5\n",
        "0,1,2\n0.0,1.0,3.0\n1.0,0.0,-0.5\n",
        "# MyFEM 2.0 based on plate theory\n# plate size 6 x 6 cm\n1 2 3\n2 1 -0.5\n",
        "# cols=2 rows=2 nnz=2\n1 2 3\n2 1 -0.5\n",
        "# sorted by column, then by row\n2 1 -0.5\n1 2 3\n",
        "Spalte;Zeile;Wert\n2;1;3\n1;2;-0.5\n",
        "weight,target,source\n3,2,1\n-0.5,1,2\n",
        "col,row,value,remarks\n2,1,3,\n1,2,-0.5,\n",
        "weight,a,b\n3,1,2\n-0.5,2,1\n",
        "# Format: (col, row, value)\n# written on Monday\n2 1 3\n1 2 -0.5\n",
        "Stiffness\ncol row value\n--- --- -----\n2 1 3\n1 2 -0.5\n",
        "col,row,value\n-,-,N/m\n,,\n2,1,3\n1,2,-0.5\n",
        "# column-major; row col value\n1 2 3\n2 1 -0.5\n",
        "# 2 columns, 2 rows\nData from Abaqus\n1 2 3\n2 1 -0.5\n",
        "Index 1,Index 2,Value\n1,2,3\n2,1,-0.5\n",
        "  (0, 1)\t3.0\n  (1, 0)\t-0.5\n",
        "(1, 2, 3)\n(2, 1, -0.5)\n",
        "1 2 3\n2 1 (-0.5)\n",
    };
    static const char *const not_real[] = {
        "row,col,imag part,real part\n1,2,-1,3\n2,1,2,0\n",
        "row col imaginary part real part\n1 2 -1 3\n2 1 2 0\n",
        "i,j,real,imgn\n1,2,3,-1\n2,1,0,2\n",
        "# 2 rows 2 columns\n1 2 3 -1\n2 1 0 2\n",
        "# i j Im(A) Re(A)\n1 2 -1 3\n2 1 2 0\n",
        "row,col,val_i,val_r\n1,2,-1,3\n2,1,2,0\n",
        "row,col,valueImag,value\n1,2,-1,3\n2,1,2,0\n",
        "Var1,Var2,Var3,Var4\n1,2,3,-1\n2,1,0,2\n",
        "col row value\n2 1 (3,-1)\n1 2 (0,2)\n",
        "# complex stiffness from Octave\n1 2 3 -1\n2 1 0 2\n",
        "\trow\tcol\tre\tim\n0\t1\t2\t3\t-1\n1\t2\t1\t0\t2\n",
        "\t0\t1\n0\t0j\t(3-1j)\n1\t2j\t0j\n",
        "# type: complex matrix\n# rows: 2\n# columns: 2\n (0,0) (3,-1)\n (0,2) (0,0)\n",
    };
    ASSERT_ALL_READ(real, 2, 0, 3, -0.5, 0);
    ASSERT_ALL_READ(not_real, 2, 0, complex_of(3, -1), complex_of(0, 2), 0);
    (void)state;
}

static void a_frames_index_is_skipped(void **state) {
    static const char *const texts[] = {
        "\tfrom\tto\tweight\n0\t1\t2\t3\n1\t2\t1\t-0.5\n",
        "\ta\tb\tc\n7\t1\t2\t3\n4\t2\t1\t-0.5\n",
        ",0,1,2\n0,1.0,2.0,3.0\n1,2.0,1.0,-0.5\n",
        "Unnamed: 0,row,col,value\n0,1,2,3\n1,2,1,-0.5\n",
        "index,i,j,x\n5,1,2,3\n9,2,1,-0.5\n",
        "i j x\n1 1 2 3\n2 2 1 -0.5\n3 1 1 0\n",
        "   row  col  value\n0    1    2    3.0\n1    2    1   -0.5\n",
        "name,row,col,value\nspring 1,1,2,3\nspring 2,2,1,-0.5\n",
    };
    ASSERT_ALL_READ(texts, 2, 0, 3, -0.5, 0);
    (void)state;
}

static void dense_tables(void **state) {
    static const char *const texts[] = {
        "2.5 1 0\n-1 2 0\n0 4 7\n",
        "0,1,2\n2.5,1,0\n-1,2,0\n0,4,7\n",
        ",0,1,2\n0,2.5,1,0\n1,-1,2,0\n2,0,4,7\n",
        " 0 1 2\n0 2.5 1 0\n1 -1 2 0\n2 0 4 7\n",
        "V1 V2 V3\n1 2.5 1 0\n2 -1 2 0\n3 0 4 7\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",2.5,1,0\n\"2\",-1,2,0\n\"3\",0,4,7\n",
        "\"1\" 2.5 1 0\n\"2\" -1 2 0\n\"3\" 0 4 7\n",
        "\"10\" \"20\" \"30\"\n\"10\" 2.5 1 0\n\"20\" -1 2 0\n\"30\" 0 4 7\n",
        "Column 1;Column 2;Column 3\n2.5;1;0\n-1;2;0\n0;4;7\n",
        "dof,u x,u y,u z\nu x,2.5,1,0\nu y,-1,2,0\nu z,0,4,7\n",
        "node,101,102,103\n101,2.5,1,0\n102,-1,2,0\n103,0,4,7\n",
        "x,2.5,1,0\ny,-1,2,0\nz,0,4,7\n",
        "id,a,b,c\n1,2.5,1,0\n2,-1,2,0\n3,0,4,7\n",
    };
    static const char *const whole_numbers[] = {
        ",a,b,c\na,2,1,0\nb,1,2,0\nc,0,4,7\n",
        "# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n 2 1 0\n 1 2 0\n 0 4 7\n",
    };
    ASSERT_ALL_READ(texts, 3, 2.5, 1, 0, -1, 2, 0, 0, 4, 7);
    ASSERT_ALL_READ(whole_numbers, 3, 2, 1, 0, 1, 2, 0, 0, 4, 7);
    (void)state;
}

static void a_stated_size_or_base_holds(void **state) {
    static const char *const texts[] = {
        "# type: sparse matrix\n# nnz: 1\n# rows: 3\n# columns: 3\n2 2 5\n",
        "# type: diagonal matrix\n# rows: 3\n# columns: 3\n0\n5\n0\n",
        "# type: matrix\n# rows: 2\n# columns: 3\n 2 2 5\n 3 3 0\n",
        "# shape: (3, 3)\n2 2 5\n",
        "# 3 x 3\n# indices start at 0\n1 1 5\n",
        "% Size: 3 x 3, zero-based\n1 1 5\n",
    };
    ASSERT_ALL_READ(texts, 3, 0, 0, 0, 0, 5, 0, 0, 0, 0);
    (void)state;
}

static void ambiguities_are_named(void **state) {
    static const Case refused[] = {
        {"row,col,K value,M value\n1,1,2,3\n", "two values, 'K value' and 'M value'"},
        {"# row col K M\n1 1 2 3\n", "two values, 'K' and 'M'"},
        {"# row col K value M value\n1 1 2 3\n", "two values"},
        {"from,to,K,M\n1,1,2,3\n", "two values"},
        {"a b K M\n1 1 2 3\n", "two values"},
        {"row,col,K,impedance\n1,1,2,3\n", "two values"},
        {"row,col,K,C,M\n1,1,2,3,4\n", "and 3 values"},
        {"name,row,col,value\nK,1,1,2\nM,1,1,3\nK,2,2,4\n", "line 4: 'K' starts several lines"},
        {"\trow\tcol\tvalue\n0\t1\t1\t\n1\t2\t2\t\n", "line 2: the cell under 'value' is empty"},
        {"row,col,im,re\n1,1,2,\n", "under 're' is empty"},
        {"row,col,imag\n1,1,2\n", "no real part"},
        {"row col value\n1 1 2 3\n2 2 2 3\n", "a field more than the header"},
        {"# first the column and then the row\n1 2 3\n", "line 1: this line names the column"},
        {"# with the imaginary and the real part\n1 2 3 4\n", "before the real one"},
        {"column node value\n1 2 3\n", "which field is the row"},
        {"1,1,2\n2,2,(1.25)\n", "line 2: (1.25) in parentheses"},
        {"1,1,\"( 1.25 )\",0\n", "in parentheses"},
        {"0.5,(1.25)\n1,2\n", "in parentheses"},
        {"1,1,2.5% \n", "is not a number"},
        {"row,col,value\n1,1,\"(1,250)\"\n", "digit groups"},
        {"1\t1\t1 500\n", "digit groups"},
        {"Var2,Var1,value\n2,1,3\n", "which field is the row"},
        {"1,0,0\n0,1,0\n0,0,1\n", "may be a dense table of order 3"},
        {"0,1,2\n4,1,0\n1,3,1\n0,1,2\n", "may be a dense table of order 3"},
        {"1,1,2.5%\n", "'2.5%' is not a number"},
        {",0,1,2\n0,2,1,0\n1,1,2,0\n2,0,4,7\n", "may be a dense table of order 3, or triplets"},
        {",a,b\nb,1,2\na,3,4\n", "line 2: the rows have the columns' names in another order"},
        {",a,b\na,1,2\nb,,4\n", "line 3: expected 2 numbers"},
        {",a,b\na,1,2\nb,NA,4\n", "'NA' is not a number"},
        {",0,1,2,3,4\n0,1,2,3,4,5\n1,1,2,3,4,5\n", "2 by 5 is not square"},
        {"# indices are 1-based\n1 1 1\n0 1 2\n", "line 3: an index is 0"},
        {"# type: sparse matrix\n# nnz: 2\n# rows: 3\n# columns: 3\n2 2 5\n", "truncated"},
        {"# type: sparse matrix\n# nnz: 1\n# rows: 3\n# columns: 2\n2 2 5\n", "not square"},
        {"# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 2 5\n", "out of range"},
        {"# type: sparse matrix\n# rows: 200000000\n# columns: 200000000\n1 1 5\n", "too large"},
        {"# type: matrix\n# rows: 3\n# columns: 3\n 2 1 0\n 1 2 0\n", "truncated"},
        {"# type: diagonal matrix\n# rows: 3\n# columns: 3\n1\n", "truncated"},
    };
    static const Case warned = {"# row col value\n1 1 5 0\n2 2 6 0\n",
                                "taken as the imaginary part"};
    for (size_t k = 0; k < sizeof refused / sizeof *refused; k++) {
        save(refused[k].text, strlen(refused[k].text), false);
        assert_fails(refused[k].message);
    }
    save(warned.text, strlen(warned.text), false);
    assert_says(assert_reads(path, 2, (double complex[]){5, 0, 0, 6}), warned.message);
    static const char hearsay[] = "# converted from 0-based indices\n1 1 5\n2 2 6\n";
    save(hearsay, strlen(hearsay), false);
    assert_says(assert_reads(path, 2, (double complex[]){5, 0, 0, 6}), "counting from 0");
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_give_the_order_of_the_fields),
        cmocka_unit_test(a_frames_index_is_skipped), cmocka_unit_test(dense_tables),
        cmocka_unit_test(a_stated_size_or_base_holds), cmocka_unit_test(ambiguities_are_named)};
    return cmocka_run_group_tests(tests, create_scratch, remove_scratch);
}

"""Files from other programs' own writers."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib

import h5py
import numpy as np
import pytest
import scipy.io
from pencils import random_hermitian, random_matrix
from scipy import sparse

import rfeast

A = random_matrix(1, 30).tocsc()
Z = random_matrix(2, 30, is_complex=True).tocsc()


def assert_reads(path, expected, **options):
    matrix = rfeast.read(path, **options)
    assert isinstance(matrix, sparse.csr_array)
    assert matrix.dtype == (complex if np.iscomplexobj(expected) else float)
    np.testing.assert_array_equal(matrix.toarray(), sparse.csr_array(expected).toarray())


def market(matrix):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, matrix, precision=17)
    return stream.getvalue()


def matlab(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return stream.getvalue()


def saved(writer, *arguments, **options):
    stream = io.BytesIO()
    writer(stream, *arguments, **options)
    return stream.getvalue()


def packed(kind, members):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
    else:
        with tarfile.open(fileobj=stream, mode=f"w:{kind}") as archive:
            for name, content in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


@pytest.fixture
def file(tmp_path):
    def save(content):
        path = tmp_path / "données: 1"
        path.write_bytes(content)
        return path

    return save


@pytest.mark.parametrize("matrix", [A, Z])
@pytest.mark.parametrize("base", [0, 1])
@pytest.mark.parametrize("options", [{}, {"delimiter": ",", "header": "i,j,v", "comments": ""}])
def test_numpys_triplets(file, matrix, base, options):
    entries = matrix.tocoo()
    path = file(b"")
    np.savetxt(path, np.c_[entries.row + base, entries.col + base, entries.data], **options)
    assert_reads(path, matrix)


def test_one_triangle(file):
    whole = random_hermitian(3, 30)
    path = file(market(sparse.tril(whole)))
    with pytest.warns(rfeast.RfeastWarning, match="symmetric=True"):
        assert_reads(path, sparse.tril(whole))
    assert_reads(path, whole, symmetric=True)


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_matlab_variables(file, options):
    dense = {dtype: abs(A.toarray() * 9).astype(dtype) for dtype in ("f8", "f4", "i4", "i2", "u1")}
    variables = {"A": A, "Z": Z, "full": Z.toarray(), **dense}
    path = file(matlab(variables, **options))
    for name, matrix in variables.items():
        assert_reads(f"{path}:{name}", matrix)
    with pytest.raises(ValueError, match="several matrices: A, Z, full"):
        rfeast.read(path)
    with pytest.raises(ValueError, match="nothing in it is called 'K'"):
        rfeast.read(f"{path}:K")
    path = file(matlab({"n": 30, "b": np.ones((30, 1)), "K": A, "title": "ab"}, **options))
    assert_reads(path, A)
    with pytest.raises(ValueError, match="30 by 1 is not square"):
        rfeast.read(f"{path}:b")


def test_version_4_by_rows_is_not_misread(file):
    with pytest.raises(ValueError, match="version 5 or later"):
        rfeast.read(file(matlab({"A": A.tocsr()}, format="4")))


def test_a_zero_matrix_hides_no_other(file):
    variables = {"A": A, "none": sparse.csc_array((3, 3)), "Z": Z}
    assert_reads(f"{file(matlab(variables))}:none", variables["none"])
    with pytest.raises(ValueError, match=r"only the first|several matrices"):
        rfeast.read(file(matlab(variables, format="4")))


@pytest.mark.parametrize("do_compression", [False, True])
def test_matlab_structures_and_cells(file, do_compression):
    cells = np.empty(2, object)
    cells[0], cells[1] = A, 2 * A
    problem = {"name": "x", "A": A, "Zeros": 3 * A, "aux": {"M": Z, "terms": cells, "mask": A != 0}}
    path = file(matlab({"Problem": problem}, do_compression=do_compression))
    assert_reads(path, A)
    assert_reads(f"{path}:Problem.aux.M", Z)
    assert_reads(f"{path}:M", Z)
    assert_reads(f"{path}:terms{{2}}", 2 * A)
    assert_reads(f"{path}:mask", A != 0)


def set_class(node, name):
    """As MATLAB does: a string that is said to end in a zero, and has no room for one."""
    kind = h5py.h5t.C_S1.copy()
    kind.set_size(len(name))
    scalar = h5py.h5s.create(h5py.h5s.SCALAR)
    h5py.h5a.create(node.id, b"MATLAB_class", kind, scalar).write(np.array(name), kind)


def save_version_73(path, variables):
    def numbers(array):
        return array.view([("real", "f8"), ("imag", "f8")]) if np.iscomplexobj(array) else array

    with h5py.File(path, "w", userblock_size=512) as root:
        for name, matrix in variables.items():
            if sparse.issparse(matrix):
                node, columns = root.create_group(name), matrix.tocsc()
                node.attrs["MATLAB_sparse"] = np.uint64(matrix.shape[0])
                node["jc"], node["ir"] = columns.indptr.astype("u8"), columns.indices.astype("u8")
                node.create_dataset("data", data=numbers(columns.data), compression="gzip")
            else:
                node = root.create_dataset(name, data=numbers(matrix.T.copy()))
            set_class(node, b"double")
            if node.parent != root and "MATLAB_class" not in node.parent.attrs:
                set_class(node.parent, b"struct")
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


def test_matlab_version_73(file, capfd):
    path = file(b"")
    variables = {"Problem/A": A, "Z": Z, "D": A.toarray(), "C": Z.toarray()}
    save_version_73(path, variables)
    assert_reads(path, A)
    for name, matrix in variables.items():
        assert_reads(f"{path}:{name.replace('/', '.')}", matrix)
    content = path.read_bytes()
    with pytest.raises(ValueError, match="damaged or truncated"):
        rfeast.read(file(content[: len(content) // 2]))
    with pytest.raises(ValueError, match="unpack it first"):
        rfeast.read(file(gzip.compress(content)))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression(file, compress):
    for content in market(A), matlab({"A": A}), gzip.compress(market(A)):
        assert_reads(file(compress(content)), A)
    assert_reads(file(compress(market(A)[:500]) + compress(market(A)[500:])), A)


@pytest.mark.parametrize("kind", ["", "gz", "bz2", "xz", "zip"])
def test_archives(file, kind):
    readme = {"README": b"Two matrices\n", "__MACOSX/._K.mtx": b"\0\5\26\7\0"}
    assert_reads(file(packed(kind, {**readme, "K.mtx": market(A)})), A)
    path = file(
        packed(kind, {**readme, "a/K.mtx": market(A), "a/Mé.mtx.gz": gzip.compress(market(Z))})
    )
    with pytest.raises(ValueError, match=r"several matrices: a/K\.mtx, a/Mé\.mtx\.gz; choose"):
        rfeast.read(path)
    for name, matrix in ("a/K.mtx", A), ("K.mtx", A), ("K", A), ("Mé", Z):
        assert_reads(f"{path}:{name}", matrix)
    inner = packed("gz", {"m.mat": matlab({"K": A, "M": Z})})
    assert_reads(f"{file(packed(kind, {'inner.tgz': inner}))}:inner:m.mat:M", Z)
    with pytest.raises(ValueError, match=r"no square matrix .* it holds README"):
        rfeast.read(file(packed(kind, readme)))


@pytest.mark.parametrize(
    "content",
    [
        bz2.compress(market(A)),
        lzma.compress(market(A)),
        packed("gz", {"A.mtx": market(A)}),
        packed("zip", {"A.mtx": market(A)}),
        matlab({"A": A}, do_compression=True),
        saved(sparse.save_npz, A),
    ],
    ids=["bzip2", "xz", "tar.gz", "zip", "mat", "npz"],
)
def test_damage_never_gives_another_matrix(file, content):
    refused = 0
    for k in range(0, len(content), 7):
        for damaged in content[:k], content[:k] + bytes([content[k] ^ 4]) + content[k + 1 :]:
            try:
                assert_reads(file(damaged), A)
            except ValueError:
                refused += 1
    assert refused > len(content) // 7


def test_expansion_is_limited(file):
    bomb = bz2.compress(bytes(1 << 24)) * 64
    member = tarfile.TarInfo("zeros")
    member.size = 1 << 30
    with pytest.raises(ValueError, match="expands to more than"):
        rfeast.read(file(bz2.compress(member.tobuf()) + bomb))
    with pytest.raises(ValueError, match="line is longer"):
        rfeast.read(file(bz2.compress(b"1" * (1 << 20)) * 20))
    content = market(A)
    for _ in range(9):
        content = gzip.compress(content)
    with pytest.raises(ValueError, match="layers deep"):
        rfeast.read(file(content))


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(
    "dtype", ["<f8", ">f8", "f4", "f2", "<c16", ">c8", "i1", ">i2", "i4", "i8", "u1", "u8", "?"]
)
def test_numpys_arrays(file, order, dtype):
    kind = np.dtype(dtype).kind
    numbers = 9 * {"c": Z, "u": abs(A)}.get(kind, A).toarray()
    array = numbers.astype(dtype, order=order)
    for version in (1, 0), (2, 0), (3, 0):
        content = saved(np.lib.format.write_array, array, version)
        assert_reads(file(content), array.astype(complex if kind == "c" else float))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
@pytest.mark.parametrize("matrix", [A, Z, sparse.csr_matrix(A != 0), sparse.csr_array((30, 30))])
def test_scipys_sparse_files(file, matrix, layout, compressed):
    stored = matrix.tobsr((2, 3)) if layout == "bsr" else matrix.asformat(layout)
    content = saved(sparse.save_npz, stored, compressed)
    assert_reads(file(content), matrix)
    assert_reads(f"{file(packed('gz', {'K.npz': content, 'M.mtx': market(Z)}))}:K", matrix)


def test_named_arrays(file):
    assert_reads(file(saved(np.savez, K=A.toarray(), f=np.ones(30), title="ab")), A)
    path = file(saved(np.savez_compressed, K=A.toarray(), M=Z.toarray()))
    assert_reads(f"{path}:M", Z)
    with pytest.raises(ValueError, match=r"several matrices: K\.npy, M\.npy"):
        rfeast.read(path)


def csr_file(**changes):
    parts = {"format": "csr", "shape": [2, 2], "data": [1.0], "indices": [1], "indptr": [0, 1, 1]}
    return saved(np.savez, **{**parts, **changes})


def claiming(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (saved(np.save, np.array([[1, None], [2, 3]])), "pickled"),
        (saved(np.savez, K=np.array(A, object)), "pickled.*save_npz"),
        (csr_file(data=np.array([None])), "pickled"),
        (saved(np.save, np.ones(4)), "this array has 1"),
        (saved(np.save, np.ones((4, 3))), "4 by 3 is not square"),
        (saved(np.save, np.ones((2, 2), "f8,f8")), "named fields"),
        (saved(np.save, np.full((2, 2), np.nan)), "not finite"),
        (saved(np.save, np.eye(2))[:-1], "truncated"),
        (saved(np.save, np.eye(2)) * 2, "a second one"),
        (claiming((40000, 40000)), "truncated"),
        (claiming((50000, 50000)), "too many"),
        (claiming((2**40, 2**40)), "too large"),
        (csr_file(shape=[2**31, 2**31]), "too large"),
        (csr_file(indices=[2]), "out of range"),
        (csr_file(indices=[-1]), "out of range"),
        (csr_file(indices=[0.5]), "indices.npy is missing or does not fit"),
        (csr_file(indptr=[0, 2, 1]), "indptr.npy is missing or does not fit"),
        (csr_file(format="lil"), "'lil' is unknown"),
        (csr_file(format="coo"), "row.npy is missing"),
        (
            packed("zip", {"format.npy": b"", "shape.npy": b"", "data.npy": claiming((10**9,))}),
            "truncated",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numpys_files_that_are_refused(file, content, cause):
    with pytest.raises(ValueError, match=cause):
        rfeast.read(file(content))


@pytest.mark.parametrize("n", [2, 3, 4, 5, 30])
@pytest.mark.parametrize("matrix", [A, Z])
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_dense_tables(file, n, matrix, separator):
    array = matrix.toarray()[:n, :n] - 0.5
    numbers = [str(k) for k in range(n)]
    letters = [chr(ord("a") + k % 26) * (1 + k // 26) for k in range(n)]
    for names, labels in (None, None), (numbers, None), (numbers, numbers), (letters, letters):
        rows = [[str(value) for value in row] for row in array.tolist()]
        if labels:
            rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        if names:
            rows.insert(0, [""] * bool(labels) + names)
        assert_reads(file("\n".join(map(separator.join, rows)).encode()), array)


def test_links_and_old_archives(file):
    stream = io.BytesIO(packed("", {"./a/A.mtx": market(A)}))
    links = {
        "hard": (tarfile.LNKTYPE, "./a/A.mtx"),
        "b/soft": (tarfile.SYMTYPE, "../c/later"),
        "c/later": (tarfile.SYMTYPE, "../hard"),
        "outside": (tarfile.SYMTYPE, "/a/A.mtx"),
        "loop": (tarfile.SYMTYPE, "loop"),
    }
    with tarfile.open(fileobj=stream, mode="a") as archive:
        for name, (kind, target) in links.items():
            member = tarfile.TarInfo(name)
            member.type, member.linkname = kind, target
            archive.addfile(member)
    path = file(stream.getvalue())
    for name in "", ":hard", ":soft":
        assert_reads(f"{path}{name}", A)
    for name in "outside", "loop":
        with pytest.raises(ValueError, match="not in the archive"):
            rfeast.read(f"{path}:{name}")
    old = bytearray(packed("", {"A.mtx": market(A)}))
    old[148:156], old[257:512] = b" " * 8, bytes(255)
    old[148:155] = b"%06o\0" % sum(old[:512])
    assert_reads(file(gzip.compress(old)), A)


def test_version_73_among_other_things(file, capfd):
    path = file(b"")
    save_version_73(path, {"s/K": A, "#refs#/a": Z, "#refs#/b": A.toarray()})
    with h5py.File(path, "r+") as root:
        for name, kind in ("A", b"function_handle"), ("s/B", b"beam"), ("#subsystem#", b"struct"):
            set_class(root.create_group(name), kind)
        references = [[root["#refs#/a"].ref], [root["A"].ref]]
        root.create_dataset("c", data=references, dtype=h5py.ref_dtype).attrs["MATLAB_class"] = (
            "cell"
        )
        root.create_group("t").attrs["MATLAB_class"] = np.bytes_("struct")
        root["t"].create_dataset("M", data=[[root["#refs#/b"].ref]] * 2, dtype=h5py.ref_dtype)
        root["elsewhere"] = h5py.ExternalLink("absent.mat", "/K")
    for name, matrix in ("K", A), ("c{1}", Z), ("t(2).M", A):
        assert_reads(f"{path}:{name}", matrix)
    with pytest.raises(ValueError, match="no matrix of numbers"):
        rfeast.read(f"{path}:A")
    assert capfd.readouterr() == ("", "")


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


@pytest.mark.parametrize("is_compressed", [False, True])
def test_version_5_among_other_things(file, is_compressed):
    def variable(matlab_class, *parts):
        content = element(14, element(6, struct.pack("<II", matlab_class, 0)) + b"".join(parts))
        deflated = zlib.compress(content)
        return struct.pack("<II", 15, len(deflated)) + deflated if is_compressed else content

    one_by_one = element(5, struct.pack("<ii", 1, 1))
    inner = matlab({"x": {"file": "f.m"}})[128:]
    field = element(5, struct.pack("<i", 8)) + element(1, b"length\0\0")
    others = [
        variable(16, one_by_one, element(1, b"handle"), inner),
        variable(17, *(element(1, name) for name in (b"text", b"MCOS", b"string")), inner),
        variable(3, one_by_one, element(1, b"old"), element(1, b"beam"), field, inner),
    ]
    content = matlab({"K": A}, do_compression=is_compressed)
    for other in others:
        path = file(content[:128] + other + content[128:] + other)
        assert_reads(f"{path}:K", A)
        assert_reads(path, A)


def petsc(values):
    """A dense matrix. Each array of `values` holds the bytes of one entry."""
    n = round(len(values) ** 0.5)
    return struct.pack(">4i", 1211216, n, n, -1) + b"".join(bytes(value) for value in values)


def quadruple(value):
    fraction, exponent = np.frexp(abs(value))
    bits = (int(exponent) + 16382 << 112) + (int(fraction * 2**53) - 2**52 << 60) if value else 0
    return (bits + (bool(value < 0) << 127)).to_bytes(16, "big")


@pytest.mark.parametrize("scale", [1, 2.1, 1e-9 / 3, 2.1e11, 101**2])
@pytest.mark.parametrize("matrix", [A, Z, sparse.diags([-1.0, 4, -1], [-1, 0, 1], (9, 9))])
def test_petscs_precision(file, matrix, scale):
    array = scale * matrix.toarray()

    def written(dtype):
        return file(petsc([np.array(value, dtype).tobytes() for value in array.ravel()]))

    assert_reads(written(">c16"), array)
    with pytest.raises(ValueError, match="look like complex single"):
        rfeast.read(written(">c8"))
    if not np.iscomplexobj(array):
        assert_reads(written(">f8"), array)
        with pytest.raises(ValueError, match="look like __float128"):
            rfeast.read(file(petsc([quadruple(value) for value in array.ravel()])))


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError):
        rfeast.read(tmp_path / "absent.mat:K")
    with pytest.raises(IsADirectoryError):
        rfeast.read(tmp_path)


@pytest.mark.parametrize("values", [np.arange(1.0, 51), np.arange(0.5, 100), 10.0 ** np.arange(10)])
def test_short_values_show_a_petsc_files_precision(tmp_path, values):
    n, path = len(values), tmp_path / "a.petsc"
    pattern = np.r_[1211216, n, n, n, np.ones(n), np.arange(n)].astype(">i4").tobytes()
    path.write_bytes(pattern + values.astype(">f8").tobytes())
    np.testing.assert_array_equal(rfeast.read(path).diagonal(), values)
    path.write_bytes(pattern + values.astype(">c8").tobytes())
    with pytest.raises(ValueError, match="complex single"):
        rfeast.read(path)


def test_rows_and_columns_in_a_comment_give_the_order(tmp_path):
    for header in ("# rows: 8\n# columns: 8", "# nrows 8 ncols 8"):
        (tmp_path / "a.txt").write_text(f"{header}\ni j x\n2 2 5\n")
        assert rfeast.read(tmp_path / "a.txt").shape == (8, 8)

/* Spectra as a solver of rfeast-study, for real pencils and real shifts.
 *
 * with_spectra A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json
 *
 *   --shift X|products  where --lowest and --highest invert, or that they only multiply
 *   --ncv N             the size of the basis
 *   --ritz-tol T        Spectra's tolerance; a small one brings out multiple eigenvalues */
#include <Eigen/Sparse>
#include <Spectra/GenEigsSolver.h>
#include <Spectra/MatOp/SparseGenMatProd.h>
#include <Spectra/SymEigsSolver.h>
#include <Spectra/SymGEigsShiftSolver.h>
#include <Spectra/Util/Version.h>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <functional>
#include <map>
#include <sstream>
#include <unsupported/Eigen/SparseExtra>

using Matrix = Eigen::SparseMatrix<double>;
using Vector = Eigen::VectorXd;
using Spectra::SortRule;

struct Pairs {
    Eigen::VectorXcd values;
    Eigen::MatrixXcd vectors;
};

struct Operator {
    using Scalar = double;
    Eigen::Index n;
    std::function<Vector(const Vector &)> apply;
    Eigen::Index rows() const {
        return n;
    }
    Eigen::Index cols() const {
        return n;
    }
    void set_shift(double) {
    }
    void perform_op(const double *x, double *y) const {
        Vector::Map(y, n) = apply(Vector::Map(x, n));
    }
};

static std::map<std::string, std::string> flags;
static Matrix a, b;

static Vector diagonal(const Matrix &matrix) {
    return matrix.diagonal();
}

static std::vector<double> numbers(const std::string &flag) {
    std::vector<double> values;
    std::istringstream text(flags.at(flag));
    for (std::string word; std::getline(text, word, ',');)
        values.push_back(std::stod(word));
    return values;
}

template <class Solver> static Pairs run(Solver &&solver, SortRule rule) {
    solver.init();
    solver.compute(rule, 10000, numbers(flags.count("--ritz-tol") ? "--ritz-tol" : "--tol")[0]);
    if (solver.info() != Spectra::CompInfo::Successful)
        throw std::runtime_error("Spectra did not converge");
    return {solver.eigenvalues().template cast<std::complex<double>>(),
            solver.eigenvectors().template cast<std::complex<double>>()};
}

static long basis_size(long k) {
    return std::min(a.rows(), flags.count("--ncv") ? std::max(k + 2, std::stol(flags["--ncv"]))
                                                   : std::max(20L, 2 * k + 1));
}

/* The k pairs nearest to the shift. With NaN, those at the wanted end of a standard problem. */
static Pairs solve(long k, double shift) {
    const long n = a.rows();
    const long ncv = basis_size(k);
    const bool is_symmetric = (a - Matrix(a.transpose())).norm() == 0 &&
                              (b - Matrix(b.transpose())).norm() == 0 && diagonal(b).minCoeff() > 0;
    if (std::isnan(shift)) {
        if (!is_symmetric || b.nonZeros() != n || !diagonal(b).isOnes(0))
            throw std::runtime_error("this problem needs a --shift");
        Spectra::SparseGenMatProd<double> product(a);
        return run(Spectra::SymEigsSolver<decltype(product)>(product, k, ncv),
                   flags.count("--lowest") ? SortRule::SmallestAlge : SortRule::LargestAlge);
    }
    /* Eigen's LDL^T does not pivot, so it serves only beyond an end of the spectrum. */
    const bool is_definite = is_symmetric && (flags.count("--lowest") || flags.count("--highest"));
    Eigen::SimplicialLDLT<Matrix> ldl;
    Eigen::SparseLU<Matrix> lu;
    is_definite ? void(ldl.compute(a - shift * b)) : lu.compute(a - shift * b);
    if ((is_definite ? ldl.info() : lu.info()) != Eigen::Success)
        throw std::runtime_error("the factorization failed");
    Operator inverse{n, [&](const Vector &x) -> Vector {
                         return is_definite ? Vector(ldl.solve(x)) : Vector(lu.solve(x));
                     }};
    Operator mass{n, [](const Vector &x) -> Vector { return b * x; }};
    if (is_symmetric)
        return run(
            Spectra::SymGEigsShiftSolver<Operator, Operator, Spectra::GEigsMode::ShiftInvert>(
                inverse, mass, k, ncv, shift),
            SortRule::LargestMagn);
    Operator both{n, [&](const Vector &x) { return inverse.apply(b * x); }};
    Pairs pairs = run(Spectra::GenEigsSolver<Operator>(both, k, ncv), SortRule::LargestMagn);
    pairs.values = pairs.values.array().inverse() + shift;
    return pairs;
}

/* Asks for twice as many until the region's are among them. */
static Pairs solve_region(double center) {
    const bool is_round = flags.count("--center");
    std::vector<double> v;
    for (const char *flag : {"--radius", "--ellipse", "--interval", "--rectangle"})
        v = flags.count(flag) ? numbers(flag) : v;
    center = is_round ? center : (v[0] + v[1]) / 2;
    if (!flags.count("--count") || !std::isfinite(center) || (v.size() == 4 && v[2] * v[3] > 0))
        throw std::runtime_error("a region needs its count, bounds, and a part of the real axis");
    const long count = std::stol(flags["--count"]);
    for (long k = std::max(1L, count); k <= 16 * std::max(64L, count); k *= 2) {
        const Pairs pairs = solve(k, center);
        std::vector<long> inside;
        for (long j = 0; j < pairs.values.size(); j++) {
            const std::complex<double> z = (pairs.values[j] - center) * (1 - 1e-9);
            const bool is_level = v.size() == 4 ? v[2] <= z.imag() && z.imag() <= v[3]
                                                : std::abs(z.imag()) <= 1e-6 * std::abs(z + center);
            if (is_round ? std::hypot(z.real() / v[0], z.imag() / v.back()) <= 1
                         : std::abs(z.real()) <= v[1] - center && is_level)
                inside.push_back(j);
        }
        if (static_cast<long>(inside.size()) >= count)
            return {pairs.values(inside), pairs.vectors(Eigen::indexing::all, inside)};
    }
    throw std::runtime_error("too few eigenvalues were found");
}

/* An end of a spectrum that need not be real, by products. */
static Pairs solve_general(long k, SortRule rule) {
    if (b.nonZeros() != a.rows() || !diagonal(b).isOnes(0))
        throw std::runtime_error("this adapter takes that request only without a B");
    /* Spectra starts in the range of its operator, so it would miss an eigenvalue 0. */
    const double shift = rule == SortRule::LargestMagn ? 0 : diagonal(a).cwiseAbs().mean() / 100;
    const Matrix shifted = a + shift * b;
    Spectra::SparseGenMatProd<double> product(shifted);
    Pairs pairs = run(Spectra::GenEigsSolver<decltype(product)>(product, k, basis_size(k)), rule);
    pairs.values.array() -= shift;
    return pairs;
}

static Pairs answer() {
    for (const auto &[flag, rule] : {std::pair{"--rightmost", SortRule::LargestReal},
                                     {"--leftmost", SortRule::SmallestReal},
                                     {"--largest", SortRule::LargestMagn}})
        if (flags.count(flag))
            return solve_general(std::stol(flags[flag]), rule);
    if (flags.count("--center") && flags["--center"].find_first_of("ijIJ") != std::string::npos)
        throw std::runtime_error("this adapter takes only real shifts");
    const double center = flags.count("--center") ? numbers("--center")[0] : 0;
    if (flags.count("--nearest"))
        return solve(std::stol(flags["--nearest"]), center);
    if (!flags.count("--lowest") && !flags.count("--highest"))
        return solve_region(center);
    double shift = NAN;
    /* Just below 0, which serves a free body too. */
    if (flags.count("--lowest") && diagonal(a).minCoeff() > 0)
        shift = -1e-8 * diagonal(a).minCoeff() / diagonal(b).maxCoeff();
    if (flags.count("--shift"))
        shift = flags["--shift"] == "products" ? NAN : numbers("--shift")[0];
    return solve(std::stol(flags[flags.count("--lowest") ? "--lowest" : "--highest"]), shift);
}

static void report(const Pairs &pairs, double seconds) {
    const bool is_real = pairs.vectors.imag().isZero(0);
    std::ofstream file(flags.at("--vectors"));
    file.precision(17);
    file << "%%MatrixMarket matrix array " << (is_real ? "real" : "complex") << " general\n"
         << a.rows() << ' ' << pairs.values.size() << '\n';
    for (const std::complex<double> &x : pairs.vectors.reshaped())
        (is_real ? file << x.real() : file << x.real() << ' ' << x.imag()) << '\n';
    std::printf(
        "{\"version\": \"Spectra %d.%d.%d\", \"seconds\": {\"solve\": %.6f}, \"eigenvalues\": [",
        SPECTRA_MAJOR_VERSION, SPECTRA_MINOR_VERSION, SPECTRA_PATCH_VERSION, seconds);
    for (long j = 0; j < pairs.values.size(); j++)
        std::printf("%s[%.17g, %.17g]", j ? ", " : "", pairs.values[j].real(),
                    pairs.values[j].imag());
    std::puts("]}");
}

int main(int argc, char **argv) try {
    for (int k = 1; k + 1 < argc; k++) {
        const std::string word = argv[k];
        int symmetry = 0;
        bool is_complex = false, is_vector = false;
        if (word == "--polynomial" || word == "--functions")
            throw std::runtime_error("this solver takes only pencils");
        if (word.rfind("--", 0) == 0)
            flags[word] = argv[++k];
        else if (!Eigen::getMarketHeader(word, symmetry, is_complex, is_vector) || is_complex ||
                 !Eigen::loadMarket(a.rows() ? b : a, word))
            throw std::runtime_error("Spectra takes only real matrices");
    }
    if (b.rows() == 0) {
        b.resize(a.rows(), a.rows());
        b.setIdentity();
    }
    const auto start = std::chrono::steady_clock::now();
    const Pairs pairs = answer();
    report(pairs, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

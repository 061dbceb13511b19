#!/usr/bin/env bash
# The README's C example against an installed copy, through FetchContent, and the Debian package.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
needs_linux "the tools for ELF libraries"
prefix="$work/a prefix"
mkdir "$work/user" "$work/clone"
awk '/^```/ { inside = $0 == "```c"; next } inside' README.md >"$work/user/example.c"
cmp -s "$work/user/example.c" solver/examples/disk.c || fail "the README's example is not solver/examples/disk.c"
cp -r CMakeLists.txt LICENSE cmake solver docs "$work/clone"
cd "$work/user"

runs() {
    exits 0 "$@" && says "2.000000 +1.414214i" && says "2 eigenvalues"
}

# builds_with NAME LINES: a user's CMake project.
builds_with() {
    printf '%s\n' "cmake_minimum_required(VERSION 3.18)" "project(user C)" "$2" \
        "add_executable(example example.c)" "target_link_libraries(example rfeast::rfeast)" >CMakeLists.txt
    exits 0 cmake -S . -B "$1" "${@:3}"
    exits 0 cmake --build "$1" --target example
    runs "$1/example"
}

exits 0 cmake --install "$build" --prefix "$prefix"
exits 0 "$prefix/bin/rfeast" solve "$top/solver/tests/files/general.mtx" --interval 0,9
[[ -f $prefix/share/man/man1/rfeast.1 ]] || fail "no man page"
if [[ -x $build/rfeast-study ]]; then
    exits 0 "$prefix/bin/rfeast-study" new study
    echo "paper with_paper.sh rfeast" >study/solvers.txt
    exits 0 "$prefix/bin/rfeast-study" run study --out study/results --problems flow && says "paper: 1 right"
fi
library=$(find "$prefix" -name librfeast.so.1)
diff <(nm -D --defined-only "$library" | awk '{ print $3 }' | sort) \
    <(tr '\n' ' ' <"$prefix/include/rfeast.h" | grep -oE 'RFEAST_API [a-z][^(;]*\(' | grep -oE 'rfeast_[a-z_]+\($' | tr -d '(' | sort) ||
    fail "the library's symbols are not those of the header"

ln -s "$prefix" "$work/prefix"
folder=$work/prefix${library#"$prefix"}
folder=${folder%/*}
read -r -a flags <<<"$(PKG_CONFIG_PATH=$folder/pkgconfig pkg-config --cflags --libs rfeast)"
for compiler in "cc -std=c11" "c++ -x c++"; do
    read -r -a words <<<"$compiler"
    exits 0 "${words[@]}" -Wall -Wextra -Wpedantic -Werror example.c "${flags[@]}" -o example
    runs env LD_LIBRARY_PATH="$folder" ./example
done
builds_with found "find_package(rfeast 1 REQUIRED)" -DCMAKE_PREFIX_PATH="$prefix"

# This is also the build without any optional library.
git -C "$work/clone" init -q
git -C "$work/clone" add .
git -C "$work/clone" -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm copy
builds_with fetched "include(FetchContent)
FetchContent_Declare(rfeast GIT_REPOSITORY \"file://$work/clone\" GIT_TAG $(git -C "$work/clone" rev-parse HEAD))
FetchContent_MakeAvailable(rfeast)" -DRFEAST_WITH_{MUMPS,MPI,ARCHIVE,MATIO}=OFF

# What is missing comes with the line that installs it.
exits 1 env CC=absent-cc cmake -S "$top" -B no-compiler -DRFEAST_BUILD_PYTHON=ON && says "sudo apt-get install gcc"
exits 1 cmake -S "$top" -B no-zlib -DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON && says "rfeast needs zlib" && says zlib1g-dev

if command -v dpkg-deb >/dev/null; then
    exits 0 cpack --config "$build/CPackConfig.cmake" -B "$work/package"
    dpkg-deb --field "$work"/package/*.deb Depends | grep -q libklu || fail "the package lacks its dependencies"
    dpkg-deb --extract "$work"/package/*.deb "$work/root"
    exits 0 "$work/root/usr/bin/rfeast" solve "$top/solver/tests/files/general.mtx" --interval 0,9 && says "3 eigenvalues"
fi

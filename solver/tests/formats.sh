#!/usr/bin/env bash
# Archives, names after a colon and warnings, as the command shows them. $2 and $3 tell whether the
# build has libarchive and matio.
# shellcheck source=solver/tests/shell_support.sh
. solver/tests/shell_support.sh
rfeast=$build/rfeast
samples=${FORMAT_SAMPLES:-$top/../shared/formats}
cd "$work"
cp "$top"/solver/tests/files/{general.mtx,hermitian.mtx,pencil.mat,two.petsc} .
disk=(--center 0 --radius 3)

# finds COUNT ARGUMENTS...
finds() {
    exits 0 "$rfeast" solve "${@:2}" --json && json ".count == $1"
}

printf '1 1 2\n1 2 1\n2 2 2\n' >upper.txt
finds 2 upper.txt --interval 1.5,2.5 && says "warning: upper.txt: only one triangle"
json '.warnings[0] | contains("--symmetric")'
finds 1 upper.txt --symmetric --interval 2.5,4 && json '.warnings == []'
exits 0 "$rfeast" count upper.txt --symmetric --interval 0,1.5 --exact --json && json '.count == 1'
exits 1 "$rfeast" solve upper.txt:K "${disk[@]}" && says "leave out ':K'"
cp general.mtx a:b
finds 2 a:b "${disk[@]}"
exits 1 "$rfeast" solve two.petsc:1 "${disk[@]}" --vectors two.petsc && says "will not overwrite"

# All of a matrix's vectors make a square, which can be read back: each format must give the same.
# same_vectors MATRIX EXTENSION...
same_vectors() {
    local extension side
    for extension in mtx "${@:2}"; do
        exits 0 "$rfeast" solve "$1" --center 0 --radius 99 --vectors "x.$extension" --left-vectors "y.$extension"
        for side in x y; do
            exits 0 "$rfeast" solve "$side.$extension" --center 0 --radius 99 --vectors "$side.$extension.mtx"
            cmp "$side.$extension.mtx" "$side.mtx.mtx" || fail "$side.$extension holds other vectors"
        done
    done
}
printf '1 1 1\n1 2 2\n2 1 0.5\n2 2 4\n' >real.txt
printf '1 1 1\n1 2 2i\n2 1 0.5\n2 2 4\n' >complex.txt
for matrix in real.txt complex.txt; do
    same_vectors $matrix npy
    [[ $3 != TRUE ]] || same_vectors $matrix MAT
done
grep -q NUMPY x.npy || fail "x.npy is not NumPy's"
exits 0 "$rfeast" solve real.txt "${disk[@]}" --vectors x.npz && says "x.npz: it will be plain Matrix Market"

if [[ $3 == TRUE ]]; then
    finds 2 y.MAT:Y --center 0 --radius 99
    finds 2 pencil.mat:K pencil.mat:M "${disk[@]}"
    exits 1 "$rfeast" solve pencil.mat "${disk[@]}" && says "several matrices: K, M"
else
    exits 1 "$rfeast" solve pencil.mat:K "${disk[@]}" && says libmatio-dev
fi

mkdir model
cp general.mtx model/model.mtx
cp hermitian.mtx model/model_B.mtx
echo "Notes on the model" >model/model.txt
tar czf model.tar.gz model/model_B.mtx model/model.txt model/model.mtx
if [[ $2 != TRUE ]]; then
    exits 1 "$rfeast" solve model.tar.gz "${disk[@]}" && says libarchive-dev
    exit 0
fi
finds 2 model.tar.gz "${disk[@]}" && json '.n == 3'
finds 1 model.tar.gz:model_B "${disk[@]}" && json '.n == 2'
exits 1 "$rfeast" solve model.tar.gz:C "${disk[@]}" && says "it holds model/model_B.mtx, model/model.mtx"
head -c -20 model.tar.gz >cut.tar.gz
exits 1 "$rfeast" solve cut.tar.gz "${disk[@]}" && says truncated
exits 1 "$rfeast" solve <(cat model.tar.gz) "${disk[@]}" && says "from a pipe"

# Other programs' own files, where they are at hand. Each outcome starts with a count or a status.
[[ -f $samples/expected.tsv && $3 == TRUE ]] || exit 0
cd "$samples"
while IFS=$'\t' read -r arguments outcome; do
    read -r -a words <<<"$arguments"
    case $outcome in
    exit*) exits 1 "$rfeast" solve "${words[@]}" ;;
    *eigenvalues*) finds "${outcome%% *}" "${words[@]}" ;;
    *)
        values=${outcome%%,*}
        finds "([${values// /,}] | length)" "${words[@]}"
        json "[[.eigenvalues, [${values// /,}]] | transpose[] | .[0][0] - .[1] | fabs] | max < 1e-6"
        ;;
    esac
done < <(tail -n +2 expected.tsv)

/* Runs the fuzzer's entry point without libFuzzer, on each named file cut off at every length. */
#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv) {
    for (int k = 1; k < argc; k++) {
        uint8_t data[4096];
        FILE *file = fopen(argv[k], "rb");
        if (!file)
            return 1;
        const size_t size = fread(data, 1, sizeof data, file);
        fclose(file);
        for (size_t length = 0; length <= size; length++)
            LLVMFuzzerTestOneInput(data, length);
    }
    return argc < 2;
}

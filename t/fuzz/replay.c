/* Gives files to a fuzz target without libFuzzer, and names each that passed. A finding aborts. */

#include "fuzz.h"

int
main(int argc, char **argv)
{
    fuzz_replaying = true;
    setvbuf(stdout, NULL, _IOLBF, 0);

    for (int i = 1; i < argc; i++) {
        epp_bytes_t input = fuzz_read_file(argv[i]);

        LLVMFuzzerTestOneInput((const uint8_t *) input.data, input.len);
        free((void *) input.data);
        printf("%s\n", argv[i]);
    }

    return EXIT_SUCCESS;
}

/*
 * The reader of deposits. Whatever it finds no fault in must load into an empty Redis, verify, and
 * still verify after time has passed. A replay expects faults in the files that have "BAD" in them.
 */

#include "../fuzz.h"

#define READ_SIZE 97 /* so that every kind of token is cut in two somewhere */

static ssize_t
read_input(void *data, char *buffer, size_t size, char *error)
{
    epp_bytes_t *rest = data;
    size_t len = rest->len < READ_SIZE ? rest->len : READ_SIZE;

    memcpy(buffer, rest->data, len);
    *rest = (epp_bytes_t){rest->data + len, rest->len - len};

    return (ssize_t) len;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A new one, since a repository keeps the configuration that it has last seen. */
    epp_admin_t *admin = fuzz_connect();
    epp_repository_t *repository = admin->repository;
    epp_bytes_t input = {(const char *) data, size};
    char remark[EPP_ERROR_SIZE] = "";
    const epp_import_options_t options = {
        .load = {.observer = {fuzz_note_remark, remark}, .progress = fuzz_no_progress},
        .settings = (const char *[]){NULL},
        .sandbox = true,
    };
    epp_import_t *import = epp_import_read(repository, (epp_input_t){read_input, &input}, &options);

    fuzz_require(import != NULL, "out of memory");
    fuzz_judge_load(admin, import->load, import->faults, remark,
                    memmem(data, size, "\"BAD\"", 5) != NULL);

    epp_import_free(import);
    epp_admin_close(admin);
    epp_repository_free(repository);

    return 0;
}

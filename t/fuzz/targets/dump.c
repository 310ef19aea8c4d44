/*
 * The reader of dumps. Whatever it finds no fault in must load into an empty Redis, verify, and
 * still verify after time has passed. A replay expects faults in the dumps of a repository "BAD".
 */

#include "../fuzz.h"
#include "eppctl/ctl.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A new one, since a repository keeps the configuration that it has last seen. */
    epp_admin_t *admin = fuzz_connect();
    epp_repository_t *repository = admin->repository;
    FILE *file = fmemopen((void *) data, size, "r");
    char remark[EPP_ERROR_SIZE] = "";
    size_t faults;

    fuzz_require(file != NULL, "out of memory");

    epp_load_t *load =
        ctl_dump_read(file, repository, &(epp_observer_t){fuzz_note_remark, remark}, &faults);

    fuzz_judge_load(admin, load, faults, remark, memmem(data, size, "\"BAD\"", 5) != NULL);

    fclose(file);
    epp_load_free(load);
    epp_admin_close(admin);
    epp_repository_free(repository);

    return 0;
}

/*
 * The reader of dumps. Whatever it finds no fault in must load into an empty Redis, verify, and
 * still verify after time has passed. A replay expects faults in the dumps of a repository "BAD".
 */

#include "../fuzz.h"
#include "eppctl/ctl.h"

static void
note_remark(size_t line, const char *text, void *data)
{
    snprintf(data, EPP_ERROR_SIZE, "line %zu: %s", line, text);
}

static void
install(epp_admin_t *admin, epp_load_t *load)
{
    fuzz_require(epp_succeeded(epp_admin_load(admin, load)), "%s", epp_admin_error(admin));
    fuzz_verify(admin);

    /* It is refused unless the dump is a sandbox's. */
    fuzz_require(epp_admin_advance_clock(admin, "400d", NULL) != EPP_COMMAND_FAILED, "%s",
                 epp_admin_error(admin));
    fuzz_verify(admin);
}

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
        ctl_dump_read(file, repository, &(epp_observer_t){note_remark, remark}, &faults);

    fuzz_require(faults == 0 || *remark != '\0', "a fault was not reported");
    fuzz_require(!fuzz_replaying || (faults > 0) == (memmem(data, size, "\"BAD\"", 5) != NULL),
                 "%zu faults; %s", faults, remark);

    if (faults == 0) {
        freeReplyObject(epp_admin_command(admin, "FLUSHDB"));
        install(admin, load);
    }

    fclose(file);
    epp_load_free(load);
    epp_admin_close(admin);
    epp_repository_free(repository);

    return 0;
}

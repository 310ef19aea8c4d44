/* The repository behind the fuzz targets. */

#include "fuzz.h"

#include <sys/stat.h>

#define COPY_DATABASE \
    "redis.call('SELECT', ARGV[2]) redis.call('FLUSHDB') redis.call('SELECT', ARGV[1]) " \
    "for _, key in ipairs(redis.call('KEYS', '*')) do redis.call('COPY', key, key, 'DB', " \
    "ARGV[2]) end"

bool fuzz_replaying;

const char *
fuzz_setting(const char *name)
{
    const char *value = getenv(name);

    fuzz_require(value != NULL, "%s is not set; start this with t/fuzz/run", name);

    return value;
}

/* Not by eppctl's own variables, which might name a repository that someone cares for. */
epp_admin_t *
fuzz_connect(void)
{
    static epp_keyring_t *keyring;
    char error[EPP_ERROR_SIZE] = "out of memory";

    keyring =
        keyring != NULL ? keyring : epp_keyring_load(fuzz_setting("EPP_FUZZ_SECRET_FILE"), error);

    epp_repository_t *repository = keyring != NULL ? epp_repository_create("FUZZ", keyring) : NULL;
    epp_redis_options_t redis = {.address = fuzz_setting("EPP_FUZZ_REDIS")};
    epp_admin_t *admin =
        repository != NULL ? epp_admin_open(repository, &redis, "fuzz", error) : NULL;

    fuzz_require(admin != NULL, "%s", error);

    return admin;
}

static void
copy_database(epp_admin_t *admin, int from, int to)
{
    redisReply *reply = epp_admin_command(admin, "EVAL %s 0 %d %d", COPY_DATABASE, from, to);

    fuzz_require(reply != NULL, "%s", epp_admin_error(admin));
    freeReplyObject(reply);
}

void
fuzz_checkpoint(epp_admin_t *admin)
{
    copy_database(admin, 0, 1);
}

static void
report(const char *key, const char *problem, void *data)
{
    (void) data;
    fprintf(stderr, "%s: %s\n", key, problem);
}

void
fuzz_no_progress(const char *what, size_t done)
{
    (void) what;
    (void) done;
}

void
fuzz_verify(epp_admin_t *admin)
{
    epp_verifier_t verifier = {.report = report, .progress = fuzz_no_progress};

    fuzz_require(epp_succeeded(epp_admin_verify(admin, &verifier)), "%s", epp_admin_error(admin));
    fuzz_require(verifier.problems == 0, "the repository does not verify");
}

void
fuzz_note_remark(size_t line, const char *text, void *remark)
{
    snprintf(remark, EPP_ERROR_SIZE, "line %zu: %s", line, text);
}

void
fuzz_judge_load(epp_admin_t *admin, epp_load_t *load, size_t faults, const char *remark,
                bool is_bad)
{
    fuzz_require(faults == 0 || *remark != '\0', "a fault was not reported");
    fuzz_require(!fuzz_replaying || (faults > 0) == is_bad, "%zu faults; %s", faults, remark);

    if (faults > 0) {
        return;
    }

    freeReplyObject(epp_admin_command(admin, "FLUSHDB"));
    fuzz_require(epp_succeeded(epp_admin_load(admin, load)), "%s", epp_admin_error(admin));
    fuzz_verify(admin);

    /* It is refused unless the repository is a sandbox. */
    fuzz_require(epp_admin_advance_clock(admin, "400d", NULL) != EPP_COMMAND_FAILED, "%s",
                 epp_admin_error(admin));
    fuzz_verify(admin);
}

void
fuzz_restore(epp_admin_t *admin)
{
    copy_database(admin, 1, 0);
}

epp_bytes_t
fuzz_read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    struct stat status;

    fuzz_require(file != NULL && fstat(fileno(file), &status) == 0, "cannot open %s", path);

    size_t size = (size_t) status.st_size;
    char *data = malloc(size > 0 ? size : 1);

    fuzz_require(data != NULL && fread(data, 1, size, file) == size, "cannot read %s", path);
    fclose(file);

    return (epp_bytes_t){data, size};
}

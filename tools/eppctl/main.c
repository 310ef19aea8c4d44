/* eppctl: the operator's command. */

#include <errno.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#include "ctl.h"

static void
complain(const char *format, va_list args)
{
    char text[2 * EPP_ERROR_SIZE];

    vsnprintf(text, sizeof(text), format, args);
    ctl_progress_end();
    fputs("eppctl: ", stderr);
    ctl_put_text(stderr, text);
    fputc('\n', stderr);
}

int
ctl_fail(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    complain(format, args);
    va_end(args);

    return CTL_FAILED;
}

int
ctl_misuse(const ctl_t *ctl, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    complain(format, args);
    va_end(args);

    fprintf(stderr, "Try \"eppctl %s%s--help\".\n", ctl->verb != NULL ? ctl->verb->words : "",
            ctl->verb != NULL ? " " : "");

    return CTL_USAGE;
}

void *
ctl_checked(void *memory)
{
    if (memory == NULL) {
        exit(ctl_fail("out of memory"));
    }

    return memory;
}

static void *
checked_malloc(size_t size)
{
    return ctl_checked(malloc(size));
}

/* Who the journal says it was. */
static const char *
operator_name(void)
{
    static char name[80];
    const struct passwd *user = getpwuid(getuid());
    const char *sudoer = getenv("SUDO_USER");

    snprintf(name, sizeof(name), "operator:%s",
             sudoer != NULL ? sudoer
             : user != NULL ? user->pw_name
                            : "unknown");

    return name;
}

/* --redis-password-file is the parameter "password_file" of nginx's "epp_redis", and so on. */
static int
read_redis_options(const ctl_t *ctl, epp_redis_options_t *redis)
{
    char name[32], error[EPP_ERROR_SIZE];

    for (const ctl_option_t *option = ctl_global_options; option->name != NULL; option++) {
        const char *value = ctl_option(ctl, option->name);

        if (value == NULL || strncmp(option->name, "redis-", 6) != 0) {
            continue;
        }

        snprintf(name, sizeof(name), "%s", option->name + 6);

        for (char *dash; (dash = strchr(name, '-')) != NULL;) {
            *dash = '_';
        }

        if (!epp_redis_option(redis, name, value, error)) {
            return ctl_bad_option(ctl, option->name, error);
        }
    }

    const char *fault = epp_redis_options_fault(redis);

    return fault == NULL ? CTL_DONE : ctl_misuse(ctl, "%s", fault);
}

static const char *
key_file_advice(const char *path)
{
    if (access(path, R_OK) == 0) {
        return "";
    }

    return errno == EACCES
               ? "; try sudo"
               : "; name it with --secret-file, or start a repository with \"eppctl init\"";
}

int
ctl_connect(ctl_t *ctl)
{
    const char *id = ctl_option(ctl, "repository"), *secret_file = ctl_option(ctl, "secret-file");
    epp_redis_options_t redis = {.address = ctl_option_or(ctl, "redis", "127.0.0.1:6379")};
    char error[EPP_ERROR_SIZE];

    if (ctl->admin != NULL) {
        return CTL_DONE;
    }

    if (id == NULL || secret_file == NULL) {
        return ctl_misuse(
            ctl,
            "give --repository and --secret-file, as in nginx's \"epp\" and \"epp_secret_file\", "
            "or put \"repository = ID\" and \"secret-file = FILE\" in " CTL_CONFIG);
    }

    if (!epp_repository_id_is_valid(id)) {
        return ctl_bad_option(ctl, "repository", "a repository's id has 1 to 8 letters and digits");
    }

    if (read_redis_options(ctl, &redis) != CTL_DONE) {
        return CTL_USAGE;
    }

    if ((ctl->keyring = epp_keyring_load(secret_file, error)) == NULL) {
        return ctl_fail("%s%s", error, key_file_advice(secret_file));
    }

    ctl->repository = ctl_checked(epp_repository_create(id, ctl->keyring));
    ctl->admin = epp_admin_open(ctl->repository, &redis, operator_name(), error);

    if (ctl->admin == NULL) {
        return ctl_fail("%s", error);
    }

    if (ctl_option(ctl, "json") != NULL) {
        epp_admin_watch(ctl->admin, ctl_note_changes, ctl);
    }

    return CTL_DONE;
}

int
ctl_status(const ctl_t *ctl, epp_result_t result)
{
    return epp_succeeded(result) ? CTL_DONE : ctl_fail("%s", epp_admin_error(ctl->admin));
}

int
ctl_transact(ctl_t *ctl, epp_handler_pt handler)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_run(ctl->admin, handler, ctl));
    }

    if (status != CTL_DONE || ctl->result == NULL) {
        return status;
    }

    if (json_is_array(ctl->result)) {
        for (size_t i = 0; i < json_array_size(ctl->result); i++) {
            ctl_row(ctl, json_incref(json_array_get(ctl->result, i)));
        }

        ctl_rows_end(ctl);

    } else {
        ctl_show(ctl, json_incref(ctl->result));
    }

    return CTL_DONE;
}

/* A reader that has had enough, as "head", ends us quietly. A lost connection gets a message. */
static void
on_broken_pipe(int number)
{
    struct pollfd output = {.fd = STDOUT_FILENO};

    if (poll(&output, 1, 0) == 1 && (output.revents & POLLERR) != 0) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

int
main(int argc, char **argv)
{
    json_set_alloc_funcs(checked_malloc, free);

    ctl_t ctl = {.args = ctl_checked(calloc((size_t) argc + 1, sizeof(char *))),
                 .options = json_object(),
                 .origins = json_object(),
                 .names = json_array(),
                 .changes = json_array()};
    const char **args = ctl.args;
    int status = ctl_parse(&ctl, argv + 1);

    signal(SIGPIPE, on_broken_pipe);

    if (status < 0) {
        status =
            ctl.verb->run != NULL ? ctl.verb->run(&ctl) : ctl_transact(&ctl, ctl.verb->transact);
    }

    /* Also after a failure: what was done until then stays done. */
    if (json_array_size(ctl.changes) > 0 && ctl.n_rows == 0) {
        ctl_show(&ctl, json_object());
    }

    const char *cause = fflush(stdout) != 0 ? strerror(errno) : "is the disk full?";

    if (ferror(stdout) && status == CTL_DONE) {
        status = ctl_fail("could not write all of the output: %s", cause);
    }

    epp_admin_close(ctl.admin);
    epp_repository_free(ctl.repository);
    epp_keyring_free(ctl.keyring);
    json_decref(ctl.options);
    json_decref(ctl.origins);
    json_decref(ctl.names);
    json_decref(ctl.changes);
    json_decref(ctl.result);
    json_decref(ctl.rows);
    free(ctl.widths);
    free(args);

    return status;
}

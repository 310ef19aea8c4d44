/* The parameters that say how to reach Redis, which are the same for nginx and for tools. */

#include <stdlib.h>

#include "core/text.h"
#include "store/public.h"

#define MAX_REPLICAS 16

static bool
read_password(epp_redis_login_t *login, const char *path, char *error)
{
    const char *doubt;
    char *password = epp_file_secret(path, &doubt, error);

    if (password == NULL) {
        return false;
    }

    size_t len = strlen(password), max = sizeof(login->password) - 2;

    snprintf(login->password, sizeof(login->password), "%s", password);
    explicit_bzero(password, len);
    free(password);

    if (len > max) {
        snprintf(error, EPP_ERROR_SIZE, "%s, line 1: a password has 1 to %zu bytes", path, max);
        return false;
    }

    /* Redis takes any password, so only its refusal shows that the doubt was right. */
    if (doubt != NULL) {
        snprintf(login->doubt, sizeof(login->doubt), "; %s, line 1: it %s", path, doubt);
    }

    return true;
}

bool
epp_redis_option(epp_redis_options_t *options, const char *name, const char *value, char *error)
{
    bool of_sentinel = strncmp(name, "sentinel_", 9) == 0;
    epp_redis_login_t *login = of_sentinel ? &options->sentinel_login : &options->login;
    const char *part = of_sentinel ? name + 9 : name, *expected = "a name";
    bool valid = *value != '\0';

    if (epp_streq(part, "password_file")) {
        return read_password(login, value, error);
    }

    if (epp_streq(part, "user")) {
        login->user = value;

    } else if (epp_streq(name, "sentinel")) {
        options->sentinel = value;

    } else if (epp_streq(name, "cluster")) {
        options->cluster = epp_streq(value, "on");
        valid = options->cluster || epp_streq(value, "off");
        expected = "on or off";

    } else if (epp_streq(name, "replicas")) {
        valid = epp_digits_parse(value, strlen(value), &options->replicas)
                && options->replicas <= MAX_REPLICAS;
        expected = "a number from 0 to 16";

    } else {
        snprintf(error, EPP_ERROR_SIZE, "there is no parameter \"%s\"", name);
        return false;
    }

    snprintf(error, EPP_ERROR_SIZE, "\"%s\" takes %s", name, expected);

    return valid;
}

static bool
lacks_password(const epp_redis_login_t *login)
{
    return login->user != NULL && login->password[0] == '\0';
}

const char *
epp_redis_options_fault(const epp_redis_options_t *options)
{
    if (options->sentinel != NULL && options->cluster) {
        return "Sentinel and Cluster exclude each other";
    }

    if (lacks_password(&options->login) || lacks_password(&options->sentinel_login)) {
        return "a user needs a password file";
    }

    if (options->sentinel == NULL && options->sentinel_login.password[0] != '\0') {
        return "there is a password for Sentinel, but not the name of its primary";
    }

    return NULL;
}

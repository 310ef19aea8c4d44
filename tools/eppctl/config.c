/* The environment and the configuration file, which give options that the command line lacks. */

#include <ctype.h>
#include <errno.h>
#include <unistd.h>

#include "ctl.h"

/* What is kept for "send" to log in with must never become another registrar's credentials. */
static void
inherit(ctl_t *ctl, const char *name, const char *value, json_t *origin)
{
    bool is_login = strcmp(name, "cert") == 0 || strcmp(name, "password-file") == 0;

    if (value != NULL && ctl_option(ctl, name) == NULL
        && (!is_login || strcmp(ctl->verb->words, "send") == 0)) {
        json_object_set_new(ctl->options, name, json_string_nocheck(value));
        json_object_set(ctl->origins, name, origin);
    }

    json_decref(origin);
}

int
ctl_bad_option(const ctl_t *ctl, const char *name, const char *cause)
{
    const char *origin = json_string_value(json_object_get(ctl->origins, name));

    return origin != NULL ? ctl_misuse(ctl, "%s: %s", origin, cause)
                          : ctl_misuse(ctl, "--%s: %s", name, cause);
}

/* --secret-file is EPPCTL_SECRET_FILE. */
static void
read_environment(ctl_t *ctl, const ctl_option_t *option)
{
    for (; option != NULL && option->name != NULL; option++) {
        char variable[64];

        snprintf(variable, sizeof(variable), "EPPCTL_%s", option->name);

        for (char *p = variable; *p != '\0'; p++) {
            *p = (char) (*p == '-' ? '_' : toupper(*p));
        }

        inherit(ctl, option->name, option->value != NULL ? getenv(variable) : NULL,
                json_string(variable));
    }
}

/* The habits of other files, which would become a part of the value. */
static const char *
unquoted_fault(const char *value)
{
    if (*value == '\0') {
        return "it has no value";
    }

    if (value[strlen(value) - 1] == ';' || strstr(value, " ;") != NULL
        || strstr(value, "; ") != NULL || strstr(value, " //") != NULL) {
        return "only # begins a comment, and no ; ends a line; put a value that has them in quotes";
    }

    return strncmp(value, "\xe2\x80", 2) == 0 ? "use plain quotation marks" : NULL;
}

static const char *
option_fault(const ctl_option_t *option)
{
    if (option == NULL) {
        return "there is no such option";
    }

    return option->value == NULL || strcmp(option->name, "config") == 0
               ? "it cannot be given in this file"
               : NULL;
}

/* "seen" has the line of each option so far. */
static int
read_line(ctl_t *ctl, const char *path, int number, char *line, json_t *seen)
{
    char place[EPP_ERROR_SIZE];
    const char *name = epp_line_trim(strsep(&line, "=")), *value = NULL;

    if (*name == '#' || (*name == '\0' && line == NULL)) {
        return CTL_DONE;
    }

    snprintf(place, sizeof(place), "%s, line %d", path, number);

    if (*name == '\0' || line == NULL) {
        return ctl_fail("%s: expected OPTION = VALUE, such as \"repository = EXAMPLE\"", place);
    }

    const char *fault = option_fault(ctl_find_option(name, strlen(name)));

    fault = fault != NULL ? fault : epp_line_value(line, &value);

    if (fault == NULL && (*value == '\0' || (value[-1] != '"' && value[-1] != '\''))) {
        fault = unquoted_fault(value);
    }

    if (fault != NULL) {
        return ctl_fail("%s: %.80s: %s", place, name, fault);
    }

    if (json_object_get(seen, name) != NULL) {
        return ctl_fail("%s: %s is given twice, first in line %d", place, name,
                        (int) json_integer_value(json_object_get(seen, name)));
    }

    json_object_set_new(seen, name, json_integer(number));
    inherit(ctl, name, value, ctl_json_text(place));

    return CTL_DONE;
}

static int
read_file(ctl_t *ctl)
{
    const char *path = ctl_option_or(ctl, "config", CTL_CONFIG);
    char error[EPP_ERROR_SIZE];

    if (ctl_option(ctl, "config") == NULL && access(path, F_OK) != 0 && errno == ENOENT) {
        return CTL_DONE;
    }

    char *text = epp_file_text(path, EPP_SMALL_FILE, error), *rest = text;
    int status = text != NULL ? CTL_DONE : ctl_fail("%s", error);
    json_t *seen = json_object();

    for (int number = 1; status == CTL_DONE && rest != NULL; number++) {
        status = read_line(ctl, path, number, strsep(&rest, "\n"), seen);
    }

    json_decref(seen);
    free(text);

    return status;
}

int
ctl_read_defaults(ctl_t *ctl)
{
    read_environment(ctl, ctl_global_options);
    read_environment(ctl, ctl->verb->options);

    return read_file(ctl);
}

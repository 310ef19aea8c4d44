/* Names in the DNS as the operator types them. A verb gets them as they are stored. */

#include "ctl.h"

#define countof(array) (sizeof(array) / sizeof((array)[0]))

/* Settings whose values have such names, and what separates those from each other and the rest. */
static const struct {
    const char *key, *separators;
    bool leads; /* the value starts with one */
} settings[] = {{"name-servers=", ",/", true}, {"hostmaster=", "@", false}, {"zones=", ",", true}};

/* Whether a placeholder such as "[HOST...]" is that word. */
static bool
stands_for(const char *placeholder, const char *word)
{
    placeholder += *placeholder == '[';

    return strcspn(placeholder, " .]") == strlen(word)
           && strncmp(placeholder, word, strlen(word)) == 0;
}

static bool
is_name(const char *placeholder)
{
    return stands_for(placeholder, "NAME") || stands_for(placeholder, "ZONE")
           || stands_for(placeholder, "HOST");
}

static bool
is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char) *text < 0x80) {
        text++;
    }

    return *text == '\0';
}

/* Rewrites each part of *text from "start" on. */
static int
convert_parts(ctl_t *ctl, const char **text, size_t start, const char *separators)
{
    char name[EPP_NAME_SIZE], error[EPP_ERROR_SIZE], *converted = NULL;
    size_t size;
    FILE *out = ctl_checked(open_memstream(&converted, &size));
    int status = CTL_DONE;

    fwrite(*text, 1, start, out);

    for (const char *rest = *text + start; *rest != '\0' && status == CTL_DONE;) {
        size_t len = strcspn(rest, separators);
        char *part = ctl_checked(strndup(rest, len));

        if (epp_name_to_ascii(part, name, error)) {
            fprintf(out, "%s%.1s", name, rest + len);
        } else {
            status = ctl_fail("\"%s\" %s", part, error);
        }

        rest += len + (rest[len] != '\0');
        free(part);
    }

    fclose(out);

    json_t *kept = json_string_nocheck(ctl_checked(converted));

    json_array_append_new(ctl->names, kept);
    *text = json_string_value(kept);
    free(converted);

    return status;
}

/* One in ASCII is stored as it was typed. */
static int
convert_setting(ctl_t *ctl, const char **word)
{
    for (size_t i = 0; i < countof(settings); i++) {
        size_t start = strlen(settings[i].key);

        if (strncmp(*word, settings[i].key, start) == 0 && !is_ascii(*word)) {
            start += settings[i].leads ? 0 : strcspn(*word + start, settings[i].separators);

            return convert_parts(ctl, word, start, settings[i].separators);
        }
    }

    return CTL_DONE;
}

static int
convert_options(ctl_t *ctl)
{
    int status = CTL_DONE;

    for (const ctl_option_t *option = ctl->verb->options;
         option != NULL && option->name != NULL && status == CTL_DONE; option++) {
        const char *value = ctl_option(ctl, option->name);

        if (value != NULL && option->value != NULL
            && (is_name(option->value) || stands_for(option->value, "HOST:PORT"))) {
            status = convert_parts(ctl, &value, 0, ":");
            json_object_set_new(ctl->options, option->name, json_string_nocheck(value));
        }
    }

    return status;
}

int
ctl_convert_names(ctl_t *ctl)
{
    const char *placeholder = ctl->verb->arguments;
    int status = convert_options(ctl);
    bool in_dns = true;

    for (const char **arg = ctl->args; *arg != NULL && status == CTL_DONE; arg++) {
        if (stands_for(placeholder, "KIND")) {
            in_dns = epp_kind_is_in_dns(*arg);
        } else if (stands_for(placeholder, "KEY=VALUE")) {
            status = convert_setting(ctl, arg);
        } else if (is_name(placeholder) && in_dns) {
            status = convert_parts(ctl, arg, 0, "");
        }

        /* The last one stands for all that follow. */
        placeholder = strchr(placeholder, ' ') != NULL ? strchr(placeholder, ' ') + 1 : placeholder;
    }

    return status;
}

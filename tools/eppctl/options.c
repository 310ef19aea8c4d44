/* The command line. */

#include "ctl.h"

/* clang-format off */
const ctl_option_t ctl_global_options[] = {
    {"repository",  "ID",      "the repository, as in nginx's \"epp\""},
    {"redis",       "ADDRESS", "HOST:PORT[,HOST:PORT...] or unix:PATH (127.0.0.1:6379)"},
    {"redis-user",                   "NAME",   "the user of Redis's ACL"},
    {"redis-password-file",          "FILE",   "its password"},
    {"redis-replicas",               "N",      "hold each change until N replicas have it"},
    {"redis-cluster",                "on|off", "the addresses are nodes of a Redis Cluster"},
    {"redis-sentinel",               "NAME",   "the addresses are Sentinels that watch NAME"},
    {"redis-sentinel-user",          "NAME",   "the user of the Sentinels' ACL"},
    {"redis-sentinel-password-file", "FILE",   "its password"},
    {"secret-file", "FILE",    "the key file, as in \"epp_secret_file\""},
    {"config",      "FILE",    "lines of \"OPTION = VALUE\" (" CTL_CONFIG ")"},
    {"json",        NULL,      "print JSON"},
    {"csv",         NULL,      "print a list or a result as CSV, for a spreadsheet"},
    {"help",        NULL,      "explain a command"},
    {"version",     NULL,      "print the version"},
    {NULL, NULL, NULL},
};
/* clang-format on */

const char *
ctl_option(const ctl_t *ctl, const char *name)
{
    return json_string_value(json_object_get(ctl->options, name));
}

const char *
ctl_option_or(const ctl_t *ctl, const char *name, const char *otherwise)
{
    return ctl_option(ctl, name) != NULL ? ctl_option(ctl, name) : otherwise;
}

char *
ctl_kind(const ctl_t *ctl, char *kind)
{
    snprintf(kind, CTL_MAX_KIND, "%.*s", (int) strcspn(ctl->verb->words, " "), ctl->verb->words);

    return kind;
}

static void
set_default(ctl_t *ctl, const char *name, const char *value)
{
    if (ctl_option(ctl, name) == NULL) {
        json_object_set_new(ctl->options, name, json_string_nocheck(value));
    }
}

static const ctl_option_t *
find_in(const ctl_option_t *option, const char *name, size_t len)
{
    for (; option != NULL && option->name != NULL; option++) {
        if (strlen(option->name) == len && memcmp(option->name, name, len) == 0) {
            return option;
        }
    }

    return NULL;
}

/* Options may come before the verb, so one name means one thing for all verbs. */
const ctl_option_t *
ctl_find_option(const char *name, size_t len)
{
    const ctl_option_t *option = find_in(ctl_global_options, name, len);

    for (const ctl_verb_t *const *noun = ctl_nouns; *noun != NULL; noun++) {
        for (const ctl_verb_t *verb = *noun; option == NULL && verb->words != NULL; verb++) {
            option = find_in(verb->options, name, len);
        }
    }

    return option;
}

static int
read_arguments(ctl_t *ctl, char **argv)
{
    const char **word = ctl->args;

    for (bool only_words = false; *argv != NULL; argv++) {
        const char *arg = strcmp(*argv, "-h") == 0 ? "--help" : *argv;

        if (only_words || strncmp(arg, "--", 2) != 0) {
            if (!only_words && strcmp(arg, "-o") == 0) {
                arg = "--output";
            } else {
                *word++ = arg;
                continue;
            }
        }

        if (arg[2] == '\0') {
            only_words = true;
            continue;
        }

        size_t len = strcspn(arg + 2, "=");
        const ctl_option_t *option = ctl_find_option(arg + 2, len);
        const char *value = arg[2 + len] == '=' ? arg + 3 + len : NULL;

        if (option == NULL) {
            return ctl_misuse(ctl, "there is no option %.*s%s", (int) len + 2, arg,
                              value != NULL ? "; a setting is KEY=VALUE, without dashes" : "");
        }

        if (option->value == NULL && value != NULL) {
            return ctl_misuse(ctl, "--%s takes no value", option->name);
        }

        if (option->value != NULL && value == NULL && (value = *++argv) == NULL) {
            return ctl_misuse(ctl, "--%s needs %s", option->name, option->value);
        }

        if (ctl_option(ctl, option->name) != NULL) {
            return ctl_misuse(ctl, "--%s is given twice", option->name);
        }

        set_default(ctl, option->name, value != NULL ? value : "");
    }

    return -1;
}

/* How many of the words make up the verb's name; 0 if they are another's. */
static int
match(const ctl_verb_t *verb, const char **words)
{
    const char *name = verb->words;
    int n = 0;

    for (; *name != '\0'; n++) {
        size_t len = strcspn(name, " ");

        if (words[n] == NULL || strlen(words[n]) != len || memcmp(words[n], name, len) != 0) {
            return 0;
        }

        name += len + (name[len] == ' ');
    }

    return n;
}

static void
find_verb(ctl_t *ctl)
{
    int longest = 0;

    /* "show domain NAME" is "domain show NAME". */
    if (ctl->args[0] != NULL && ctl->args[1] != NULL
        && (strcmp(ctl->args[0], "show") == 0 || strcmp(ctl->args[0], "list") == 0)) {
        const char *verb = ctl->args[0];

        ctl->args[0] = ctl->args[1];
        ctl->args[1] = verb;
    }

    for (const ctl_verb_t *const *noun = ctl_nouns; *noun != NULL; noun++) {
        for (const ctl_verb_t *verb = *noun; verb->words != NULL; verb++) {
            if (match(verb, ctl->args) > longest) {
                longest = match(verb, ctl->args);
                ctl->verb = verb;
            }
        }
    }

    ctl->args += longest;
}

static int
check_usage(ctl_t *ctl)
{
    const char *name;
    json_t *value;
    int n = 0;

    json_object_foreach (ctl->options, name, value) {
        if (find_in(ctl_global_options, name, strlen(name)) == NULL
            && find_in(ctl->verb->options, name, strlen(name)) == NULL) {
            return ctl_misuse(ctl, "\"%s\" has no option --%s", ctl->verb->words, name);
        }
    }

    if (ctl_option(ctl, "csv") != NULL && ctl_option(ctl, "json") != NULL) {
        return ctl_misuse(ctl, "give --csv or --json, not both");
    }

    while (ctl->args[n] != NULL) {
        n++;
    }

    if (n < ctl->verb->min || n > ctl->verb->max) {
        return ctl_misuse(ctl, "usage: eppctl %s %s", ctl->verb->words, ctl->verb->arguments);
    }

    return -1;
}

int
ctl_parse(ctl_t *ctl, char **argv)
{
    int status = read_arguments(ctl, argv);

    if (status >= 0) {
        return status;
    }

    if (ctl->args[0] != NULL && strcmp(ctl->args[0], "help") == 0) {
        set_default(ctl, "help", "");
        ctl->args++;
    }

    bool help = ctl_option(ctl, "help") != NULL;

    if (ctl_option(ctl, "version") != NULL) {
        puts("eppctl " EPP_VERSION);
        return CTL_DONE;
    }

    find_verb(ctl);

    if (ctl->verb == NULL && ctl->args[0] != NULL && ctl_first_verb(ctl->args[0]) == NULL) {
        return ctl_misuse(ctl, "there is no command \"%s\"", ctl->args[0]);
    }

    if (ctl->verb == NULL && ctl->args[0] != NULL && !help) {
        ctl_fail("\"%s\" needs one of these commands:", ctl->args[0]);
        ctl_help_commands(stderr, ctl->args[0]);
        return CTL_USAGE;
    }

    if (ctl->verb == NULL) {
        ctl_help_overview(help ? stdout : stderr, ctl->args[0] != NULL ? ctl->args[0] : "");
        return help ? CTL_DONE : CTL_USAGE;
    }

    if (help) {
        ctl_help_verb(stdout, ctl->verb);
        return CTL_DONE;
    }

    if ((status = check_usage(ctl)) >= 0) {
        return status;
    }

    status = ctl_read_defaults(ctl);
    status = status == CTL_DONE ? ctl_convert_names(ctl) : status;

    return status == CTL_DONE ? -1 : status;
}

/* The help text, from the tables of verbs, options and settings. */

#include "ctl.h"

#define TERM_WIDTH 28

/* make/manual finds the end of a term by the two spaces after it. */
static void
end_row(FILE *out, int used, const char *help)
{
    fprintf(out, "%*s  %.*s\n", used < TERM_WIDTH ? TERM_WIDTH - used : 0, "",
            (int) strcspn(help, "\n"), help);
}

static void
list_options(FILE *out, const ctl_option_t *option)
{
    fputs("\nOptions:\n", out);

    for (; option->name != NULL; option++) {
        end_row(out,
                fprintf(out, "  --%s %s", option->name, option->value != NULL ? option->value : ""),
                option->help);
    }
}

static void
list_settings(FILE *out, epp_scope_t scope)
{
    const epp_setting_t *setting;

    fputs("\nKeys, with their initial values, which KEY= restores:\n", out);

    for (size_t i = 0; (setting = epp_setting_at(scope, i)) != NULL; i++) {
        end_row(out, fprintf(out, "  %s=%s", setting->key, setting->initial), setting->help);
    }
}

static bool
has_noun(const ctl_verb_t *verb, const char *words)
{
    size_t len = strcspn(words, " ");

    return strcspn(verb->words, " ") == len && strncmp(verb->words, words, len) == 0;
}

const ctl_verb_t *
ctl_first_verb(const char *words)
{
    for (const ctl_verb_t *const *table = ctl_nouns; *table != NULL; table++) {
        for (const ctl_verb_t *verb = *table; verb->words != NULL; verb++) {
            if (has_noun(verb, words)) {
                return verb;
            }
        }
    }

    return NULL;
}

/* A noun's verbs stand together, whichever tables they are in. */
void
ctl_help_commands(FILE *out, const char *noun)
{
    for (const ctl_verb_t *const *table = ctl_nouns; *table != NULL; table++) {
        for (const ctl_verb_t *verb = *table; verb->words != NULL; verb++) {
            if (*noun == '\0' && ctl_first_verb(verb->words) == verb) {
                ctl_help_commands(out, verb->words);
            } else if (has_noun(verb, noun)) {
                end_row(out, fprintf(out, "  %s", verb->words), verb->help);
            }
        }
    }
}

void
ctl_help_overview(FILE *out, const char *noun)
{
    fputs("Usage: eppctl [OPTION...] COMMAND [ARGUMENT...]\n\nCommands:\n", out);
    ctl_help_commands(out, noun);
    list_options(out, ctl_global_options);
    fputs(
        "\n\"eppctl COMMAND --help\" explains a command. An option with a value is taken from the\n"
        "command line, or else the environment (--secret-file is EPPCTL_SECRET_FILE), or else the\n"
        "configuration file; only \"send\" takes --cert and --password-file from the last two.\n"
        "The exit status is 0, 1 (refused or failed) or 2 (usage).\n",
        out);
}

void
ctl_help_verb(FILE *out, const ctl_verb_t *verb)
{
    fprintf(out, "Usage: eppctl %s%s%s\n\n%s\n", verb->words, *verb->arguments != '\0' ? " " : "",
            verb->arguments, verb->help);

    if (verb->options != NULL) {
        list_options(out, verb->options);
    }

    if (verb->settings != NULL) {
        list_settings(out, *verb->settings);
    }
}

/* The help text, from the tables of verbs, options and settings. */

#include "ctl.h"

static void
list_options(FILE *out, const char *title, const ctl_option_t *option)
{
    fprintf(out, "\n%s:\n", title);

    for (; option->name != NULL; option++) {
        int used =
            fprintf(out, "  --%s %s", option->name, option->value != NULL ? option->value : "");

        fprintf(out, "%*s %s\n", used < 28 ? 28 - used : 0, "", option->help);
    }
}

static void
list_settings(FILE *out, epp_scope_t scope)
{
    const epp_setting_t *setting;

    fputs("\nKeys, with their initial values, which KEY= restores:\n", out);

    for (size_t i = 0; (setting = epp_setting_at(scope, i)) != NULL; i++) {
        int used = fprintf(out, "  %s=%s", setting->key, setting->initial);

        fprintf(out, "%*s %s\n", used < 28 ? 28 - used : 0, "", setting->help);
    }
}

void
ctl_help_overview(FILE *out, const char *noun)
{
    fputs("Usage: eppctl [OPTION...] COMMAND [ARGUMENT...]\n\nCommands:\n", out);

    for (const ctl_verb_t *const *table = ctl_nouns; *table != NULL; table++) {
        for (const ctl_verb_t *verb = *table; verb->words != NULL; verb++) {
            if (strncmp(verb->words, noun, strlen(noun)) == 0) {
                fprintf(out, "  %-26s %.*s\n", verb->words, (int) strcspn(verb->help, "\n"),
                        verb->help);
            }
        }
    }

    list_options(out, "Options", ctl_global_options);
    fputs("\nAn option with a value can also be set in the environment, as in EPPCTL_SECRET_FILE.\n"
          "The exit status is 0, 1 (refused or failed) or 2 (usage).\n",
          out);
}

void
ctl_help_verb(FILE *out, const ctl_verb_t *verb)
{
    fprintf(out, "Usage: eppctl %s%s%s\n\n%s\n", verb->words, *verb->arguments != '\0' ? " " : "",
            verb->arguments, verb->help);

    if (verb->options != NULL) {
        list_options(out, "Options", verb->options);
    }

    if (verb->settings != NULL) {
        list_settings(out, *verb->settings);
    }
}

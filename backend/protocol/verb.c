/* The verbs of object commands. */

#include "protocol/command.h"

const char *const epp_verb_names[EPP_VERBS] = {"create",   "update",  "renew", "delete",
                                               "transfer", "restore", "check", "info"};

epp_verb_t
epp_verb_named(const char *name)
{
    epp_verb_t verb = EPP_CREATE;

    while (verb < EPP_VERBS && !epp_streq(epp_verb_names[verb], name)) {
        verb++;
    }

    return verb;
}

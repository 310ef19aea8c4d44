/* What the lines of a dump define and refer to, and the faults that are found in them. */

#include "core/text.h"
#include "mappings/domain/domain.h"
#include "operate/dump/load.h"

const char *
epp_line_subject(epp_txn_t *txn, const epp_line_t *line)
{
    if (line->object != NULL) {
        return epp_format(txn->pool, "%s %s", epp_kind_of(line->object)->name, line->object->name);
    }

    return line->registrar != NULL ? epp_concat(txn->pool, "registrar ", line->registrar->id)
           : line->reserved != NULL
               ? epp_format(txn->pool, "NNDN %s.%s", line->reserved->label, line->of)
               : "";
}

static void
remark(epp_load_t *load, size_t line, const char *lead, const char *text)
{
    load->options.observer.remark(line,
                                  epp_format(load->txn->pool, "%s%s%s%s", lead, load->subject,
                                             *load->subject != '\0' ? ": " : "", text),
                                  load->options.observer.data);
}

void
epp_load_note(epp_load_t *load, size_t line, epp_result_t result)
{
    const epp_run_t *run = &load->txn->run;

    if (!epp_succeeded(result)) {
        load->faults++;
        remark(load, line, "", result == EPP_COMMAND_FAILED ? run->diagnosis : run->refusal.reason);
    }
}

epp_result_t
epp_load_excuse(epp_load_t *load, epp_result_t result)
{
    if (epp_succeeded(result) || !load->exported) {
        return result;
    }

    if (++load->warnings <= EPP_MAX_WARNINGS) {
        remark(load, load->number, "warning: ", load->txn->run.refusal.reason);
    }

    return EPP_OK;
}

epp_result_t
epp_load_define(epp_load_t *load, const char *key, epp_defined_t **defined)
{
    epp_defined_t *found = epp_map_get(&load->defined, key);

    if (found != NULL) {
        return epp_bad_line(load, "%s is in line %zu already", key, found->line);
    }

    found = epp_alloc(&load->arena, sizeof(*found));
    *found = (epp_defined_t){
        .line = load->number, .kept = load->kept.len / sizeof(epp_kept_line_t), .identity = ""};
    epp_map_add(&load->defined, epp_strdup(&load->arena, key), found);

    if (defined != NULL) {
        *defined = found;
    }

    return EPP_OK;
}

epp_result_t
epp_load_resolve(epp_load_t *load, const char *prefix, const char *name, epp_defined_t **defined)
{
    epp_defined_t *found = epp_map_get(&load->defined, epp_key(load->txn, prefix, name));

    if (found == NULL) {
        return epp_bad_line(load, "%s %.*s \"%s\"",
                            load->is_deposit ? "the deposit has no good" : "no good line has the",
                            (int) strlen(prefix) - 1, prefix, name);
    }

    if (defined != NULL) {
        *defined = found;
    }

    return EPP_OK;
}

epp_result_t
epp_load_check_roles(epp_load_t *load, epp_contact_link_t *const *links, size_t n,
                     const char *roles)
{
    for (size_t i = 0; i < n; i++) {
        const char *role = links[i]->role;

        if (*role != '\0' && epp_word_index(roles, role, strlen(role)) < 0) {
            return epp_bad_line(load, "a contact's role here is one of %s", roles);
        }

        for (size_t j = 0; j < i; j++) {
            if (epp_streq(links[j]->role, role)
                && (epp_streq(role, EPP_REGISTRANT) || epp_streq(links[j]->id, links[i]->id))) {
                return epp_bad_line(load, "the %s contact is given twice", role);
            }
        }
    }

    return EPP_OK;
}

epp_result_t
epp_load_resolve_contacts(epp_load_t *load, epp_contact_link_t *const *links, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        EPP_TRY(epp_load_resolve(load, "contact:", links[i]->id, NULL));
    }

    return EPP_OK;
}

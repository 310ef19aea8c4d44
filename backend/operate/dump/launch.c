/* Checking what a dump has of launch phases: marks, applications, and the clearinghouse's lists. */

#include "extensions/launch/application.h"
#include "operate/dump/load.h"
#include "operate/lists/reader.h"

/* It goes into responses as it is. */
static epp_result_t
check_mark(epp_load_t *load, const epp_launch_t *launch)
{
    char error[EPP_ERROR_SIZE];
    epp_xml_t xml;

    epp_xml_init(&xml, load->txn->pool);
    epp_xml_open_in(&xml, NULL, EPP_NAMESPACE, "epp");
    epp_xml_open(&xml, "extension");
    epp_launch_render(launch, NULL, true, &xml);
    epp_xml_close(&xml);
    epp_xml_close(&xml);

    return load->options.validate(epp_xml_bytes(&xml), error)
               ? EPP_OK
               : epp_bad_line(load, "launch.mark is no <mark:mark>: %s", error);
}

epp_result_t
epp_load_launch(epp_load_t *load, const epp_object_t *object)
{
    const epp_launch_t *launch = epp_domain_part(object)->launch;
    const epp_application_t *application = object->application;

    if (application != NULL
        && (launch == NULL || !epp_streq(launch->application, object->name)
            || object->review != NULL
            || !epp_streq(application->request->verb, epp_verb_names[EPP_CREATE])
            || !epp_streq(application->request->registrar, object->sponsor))) {
        return epp_bad_line(load, "an application has its name in domain.launch.application, its "
                                  "sponsor's create as its request, and no review");
    }

    if (application != NULL && !epp_application_is_decided(application)
        && !load->txn->config->policy.launch) {
        return epp_bad_line(load, "an undecided application needs the setting launch=on");
    }

    return launch != NULL && *launch->mark != '\0' ? epp_load_excuse(load, check_mark(load, launch))
                                                   : EPP_OK;
}

epp_result_t
epp_load_tmch_listing(epp_load_t *load, epp_line_t *line)
{
    epp_list_type_t type = line->dnl != NULL ? EPP_DNL : EPP_SMDRL;
    epp_listing_t *listing =
        epp_record_copy(&load->arena, type == EPP_DNL ? line->dnl : line->smdrl);
    epp_map_t *labels = &load->tmch[type - EPP_LISTS].labels;

    if (epp_tmch_list(load->config, type) == NULL) {
        return epp_bad_line(load, "config.tmch.%s is missing", epp_list_names[type]);
    }

    if (!epp_tmch_listing_is_valid(type, listing) || epp_map_get(labels, listing->label) != NULL) {
        return epp_bad_line(load, "\"%s\" is listed twice, or is no entry of this list",
                            listing->label);
    }

    labels->arena = &load->arena;
    epp_map_add(labels, listing->label, listing);

    return EPP_OK;
}

epp_result_t
epp_load_allocation(epp_load_t *load, epp_line_t *line)
{
    const Epp__Allocation *allocation = line->allocation;

    EPP_TRY(epp_load_resolve(load, EPP_KEY_REGISTRAR, allocation->registrar, NULL));

    return epp_load_define(load, epp_allocation_key(load->txn, allocation->list, allocation->roid),
                           NULL);
}

void
epp_load_deal_tmch(epp_load_t *load)
{
    for (epp_list_type_t type = EPP_LISTS; type < EPP_LIST_TYPES; type++) {
        epp_name_list_t *list = epp_tmch_list(load->config, type);
        epp_draft_t *draft = &load->tmch[type - EPP_LISTS];

        if (list != NULL) {
            draft->labels.arena = &load->arena;
            epp_draft_deal(draft, load->txn->repository);
            draft->list->created_at = list->created_at;
            *list = *draft->list;
        }
    }
}

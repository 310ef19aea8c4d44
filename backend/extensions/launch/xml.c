/* The commands of RFC 8334 section 3. */

#include "core/text.h"
#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"
#include "registry/object/xml.h"

static const xmlNode *
own_element(const epp_command_t *cmd)
{
    EPP_EACH (element, cmd->extension, cmd->name) {
        if (epp_streq(epp_element_uri(element), EPP_LAUNCH_URI)) {
            return element;
        }
    }

    return NULL;
}

static const char *
checked_name(epp_txn_t *txn, const xmlNode *name)
{
    return epp_text_lower(txn->pool, epp_token(txn, name));
}

/* ---- Phases (2.3) ---- */

/* A phase that overlaps with claims, or is a custom one, is named by the attribute. */
static epp_phase_t
phase_of(epp_txn_t *txn, const xmlNode *phase)
{
    const char *text = epp_token(txn, phase), *name = epp_attribute(txn, phase, "name");
    bool is_named = *name != '\0' && (epp_streq(text, "claims") || epp_streq(text, "custom"));

    return epp_phase_named(is_named ? name : text);
}

static epp_result_t
require_active(epp_command_t *cmd, const xmlNode *phase, const epp_schedule_t *schedule)
{
    epp_phase_t named = phase_of(cmd->txn, phase);

    if (schedule->active == EPP_CLOSED) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, phase, "No launch phase is active");
    }

    if (named != schedule->active && !(named == EPP_CLAIMS && schedule->needs_notices)) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, phase, "The active phase is %s",
                                  epp_phase_names[schedule->active]);
    }

    return EPP_OK;
}

static epp_result_t
require_made_in(epp_command_t *cmd, const epp_object_t *domain, const epp_launch_t *launch)
{
    const xmlNode *phase = epp_child(own_element(cmd), "phase");
    epp_phase_t named = phase_of(cmd->txn, phase), made = epp_phase_named(launch->phase);
    bool with_claims = epp_domain_policy(cmd->txn, domain)->claims_phases >> made & 1;

    if (named != made && !(named == EPP_CLAIMS && with_claims)) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, phase, "It was made in the phase %s",
                                  launch->phase);
    }

    return EPP_OK;
}

static void
open_answer(epp_command_t *cmd, const char *element, const xmlNode *phase)
{
    epp_xml_open_in(&cmd->extensions, EPP_LAUNCH_PREFIX, EPP_LAUNCH_URI, element);

    if (phase != NULL) {
        epp_xml_leaf_with(&cmd->extensions, "phase", "name", epp_attribute(cmd->txn, phase, "name"),
                          epp_token(cmd->txn, phase));
    }
}

/* ---- <check> (3.1) ---- */

static bool
is_form(epp_command_t *cmd, const char *type)
{
    return epp_streq(epp_attribute(cmd->txn, own_element(cmd), "type"), type);
}

static epp_result_t
answer_claim(epp_command_t *cmd, const char *name, bool in_any_phase)
{
    const epp_listing_t *claim = NULL;
    epp_txn_t *txn = cmd->txn;

    if (epp_superordinate(txn->config, name) == name
        && (in_any_phase || epp_schedule_of(txn, name).needs_notices)) {
        EPP_TRY(epp_claim_find(txn, name, &claim));
    }

    epp_xml_open(&cmd->extensions, "cd");
    epp_xml_leaf_with(&cmd->extensions, "name", "exists", claim != NULL ? "1" : "0", name);

    if (claim != NULL) {
        epp_xml_leaf_with(&cmd->extensions, "claimKey", "validatorID", "tmch", claim->claim_key);
    }

    epp_xml_close(&cmd->extensions);

    return EPP_OK;
}

static epp_result_t
run_claims_check(epp_command_t *cmd)
{
    bool in_any_phase = is_form(cmd, "trademark");
    epp_result_t result = EPP_OK;

    open_answer(cmd, "chkData", in_any_phase ? NULL : epp_child(own_element(cmd), "phase"));

    EPP_EACH (name, cmd->element, "name") {
        EPP_GATHER(result, answer_claim(cmd, checked_name(cmd->txn, name), in_any_phase));
    }

    epp_xml_close(&cmd->extensions);

    return result;
}

static epp_result_t
read_check(epp_command_t *cmd, const xmlNode *element)
{
    const xmlNode *phase = is_form(cmd, "trademark") ? NULL : epp_child(element, "phase");
    bool asks_availability = is_form(cmd, "avail");
    epp_txn_t *txn = cmd->txn;

    cmd->instead = asks_availability ? NULL : run_claims_check;

    EPP_EACH (item, phase != NULL ? cmd->element : NULL, "name") {
        const char *name = checked_name(txn, item);
        epp_schedule_t schedule = epp_schedule_of(txn, name);

        if (epp_zone_of(txn->config, name) != NULL
            && !(asks_availability && (schedule.phases >> phase_of(txn, phase) & 1))) {
            EPP_TRY(require_active(cmd, phase, &schedule));
        }
    }

    return EPP_OK;
}

/* ---- <create> (3.3) ---- */

static epp_result_t
run_application_create(epp_command_t *cmd)
{
    EPP_TRY(epp_application_create(cmd->txn, cmd->request, &cmd->object));
    EPP_TRY(epp_answer_create(cmd));

    open_answer(cmd, "creData", epp_child(own_element(cmd), "phase"));
    epp_xml_leaf(&cmd->extensions, "applicationID", cmd->request->launch->application);
    epp_xml_close(&cmd->extensions);

    return EPP_ACTION_PENDING;
}

static epp_result_t
read_time(epp_command_t *cmd, const xmlNode *element, int64_t *time)
{
    return epp_time_parse(epp_token(cmd->txn, element), time)
               ? EPP_OK
               : epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, element,
                                    "A date has a year of four digits");
}

static epp_result_t
read_notice(epp_command_t *cmd, const xmlNode *notice, epp_launch_t *launch)
{
    const xmlNode *id = epp_child(notice, "noticeID");
    const char *validator = epp_attribute(cmd->txn, id, "validatorID");

    if (*launch->notice != '\0' || (*validator != '\0' && !epp_streq(validator, "tmch"))) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, id,
                                  "A create takes one notice, and the only validator is tmch");
    }

    launch->notice = epp_token(cmd->txn, id);
    EPP_TRY(read_time(cmd, epp_child(notice, "notAfter"), &launch->notice_expires_at));

    return read_time(cmd, epp_child(notice, "acceptedDate"), &launch->accepted_at);
}

static epp_result_t
read_mark(epp_command_t *cmd, const xmlNode *mark, epp_launch_t *launch)
{
    if (epp_streq(epp_element_name(mark), "codeMark")) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, mark,
                                  "Codes and unsigned marks are not taken; send a signed mark");
    }

    if (epp_sibling(mark, epp_element_name(mark)) != NULL) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, mark->parent, "A create takes one mark");
    }

    return epp_mark_read(cmd, mark, launch);
}

static epp_result_t
read_create(epp_command_t *cmd, const xmlNode *element)
{
    const xmlNode *phase = epp_child(element, "phase"), *next = epp_sibling(phase, NULL);
    const char *type = epp_attribute(cmd->txn, element, "type");
    epp_launch_t *launch = cmd->request->launch = epp_new(cmd->txn, launch);
    epp_schedule_t schedule = epp_schedule_of(cmd->txn, cmd->request->name);
    const char *made = schedule.takes_applications ? "application" : "registration";
    const epp_zone_t *zone;

    EPP_TRY(epp_domain_registrable(cmd->txn, cmd->request->name, &zone));
    EPP_TRY(require_active(cmd, phase, &schedule));

    if (*type != '\0' && !epp_streq(type, made)) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, element, "This phase takes %ss", made);
    }

    EPP_EACH (notice, element, "notice") {
        EPP_TRY(read_notice(cmd, notice, launch));
    }

    cmd->instead = schedule.takes_applications ? run_application_create : NULL;

    return next != NULL && next != epp_child(element, "notice") ? read_mark(cmd, next, launch)
                                                                : EPP_OK;
}

/* ---- <info>, <update> and <delete> (3.2, 3.4 and 3.5) ---- */

/* Another registrar's is answered as one that does not exist, whatever authInfo comes along. */
static epp_result_t
open_application(epp_command_t *cmd, epp_object_t **object)
{
    const xmlNode *id = epp_child(own_element(cmd), "applicationID");
    epp_txn_t *txn = cmd->txn;

    EPP_TRY(epp_object_find(txn, &epp_application_kind, epp_token(txn, id), object));

    if (*object == NULL || !epp_is_sponsor(txn, *object)
        || !epp_streq((*object)->application->name, cmd->request->name)) {
        return epp_refuse_element(cmd, EPP_OBJECT_MISSING, id,
                                  "You have no application with this id for this name");
    }

    EPP_TRY(epp_application_draft(txn, *object, &cmd->object));

    return require_made_in(cmd, cmd->object, cmd->object->domain->launch);
}

static bool
asks_for_mark(epp_command_t *cmd)
{
    return epp_is_true(epp_attribute(cmd->txn, own_element(cmd), "includeMark"));
}

static epp_result_t
run_on_application(epp_command_t *cmd)
{
    const epp_sight_t sight = {.details = true, .auth_info = true, .delegated_hosts = true};
    epp_object_t *object;

    EPP_TRY(open_application(cmd, &object));

    if (cmd->verb == EPP_UPDATE) {
        return epp_application_update(cmd->txn, cmd->request, object, &cmd->object);
    }

    if (cmd->verb == EPP_DELETE) {
        return epp_application_withdraw(cmd->txn, object, &cmd->object);
    }

    epp_launch_render(cmd->object->domain->launch, object->application, asks_for_mark(cmd),
                      &cmd->extensions);

    return epp_domain_render_info(cmd->txn, cmd->object, &sight, &cmd->data);
}

epp_result_t
epp_launch_read(epp_command_t *cmd, const xmlNode *element)
{
    /* The schema has no element for a renew or a transfer. */
    EPP_TRY(epp_extension_expect(cmd, element, cmd->name, &epp_domain_kind, cmd->verb));

    if (cmd->txn->order != NULL) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_EXTENSION, element,
                                  "No phase binds an order, so leave out the launch extension; "
                                  "\"eppctl application\" decides on applications");
    }

    if (cmd->verb == EPP_CHECK) {
        return read_check(cmd, element);
    }

    if (cmd->verb == EPP_CREATE) {
        return read_create(cmd, element);
    }

    cmd->instead = epp_child(element, "applicationID") != NULL ? run_on_application : NULL;

    return EPP_OK;
}

/* The info of a registration. */
epp_result_t
epp_launch_answer(epp_command_t *cmd)
{
    if (cmd->verb != EPP_INFO || cmd->instead != NULL || own_element(cmd) == NULL) {
        return EPP_OK;
    }

    epp_launch_t *launch = cmd->object->domain->launch;

    if (launch == NULL) {
        launch = epp_new(cmd->txn, launch);
        launch->phase = epp_phase_names[EPP_OPEN];
    }

    EPP_TRY(cmd->authorized ? EPP_OK : epp_require_sponsor(cmd->txn, cmd->object));
    EPP_TRY(require_made_in(cmd, cmd->object, launch));
    epp_launch_render(launch, NULL, asks_for_mark(cmd), &cmd->extensions);

    return EPP_OK;
}

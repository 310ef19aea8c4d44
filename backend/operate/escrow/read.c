/* Taking the parts of a deposit: its envelope, and the objects that describe the registry. */

#include <stdlib.h>

#include "core/dns_name.h"
#include "core/text.h"
#include "operate/escrow/import.h"

#define CSV_MODEL EPP_URI("csv")
#define MAX_SUBJECT 255

static const char *
name_in(epp_txn_t *txn, const xmlNode *parent, const char *element)
{
    return epp_text_lower(txn->pool, epp_token(txn, epp_child(parent, element)));
}

/* RFC 9022 5.9 */
static epp_result_t
read_header(epp_importer_t *importer, const xmlNode *element)
{
    epp_txn_t *txn = importer->txn;
    const char *tld = name_in(txn, element, "tld");

    if (importer->header_line != 0) {
        return epp_bad_object(importer, "the deposit has one in line %zu already",
                              importer->header_line);
    }

    importer->header_line = importer->place.line;

    if (*tld == '\0' || epp_dns_name_fault(tld) != NULL) {
        return epp_bad_object(importer,
                              "it has no valid <tld>, so this is not a registry's deposit");
    }

    importer->public.manifest.zone = epp_strdup(&importer->arena, tld);

    EPP_EACH (count, element, "count") {
        const char *rcdn = epp_text_lower(txn->pool, epp_attribute(txn, count, "rcdn"));
        int64_t number = strtoll(epp_token(txn, count), NULL, 10);
        bool is_total = *epp_attribute(txn, count, "registrarId") == '\0'
                        && (*rcdn == '\0' || epp_streq(rcdn, tld));

        if (number < 0) {
            return epp_bad_object(importer, "a count is negative");
        }

        epp_import_expect(importer, epp_attribute(txn, count, "uri"), is_total ? number : -1,
                          epp_element_line(count));
    }

    return EPP_OK;
}

/* 5.5 */
static epp_result_t
read_table(epp_importer_t *importer, const xmlNode *element)
{
    epp_import_define(importer, "IDN table", epp_attribute(importer->txn, element, "id"));
    epp_import_skip(importer, "an IDN table, whose rules are not in it; use \"eppctl idn add\"");

    return EPP_OK;
}

/* 5.6 */
static epp_result_t
read_reserved(epp_importer_t *importer, const xmlNode *element)
{
    epp_txn_t *txn = importer->txn;
    epp_line_t *line = epp_new(txn, line);
    const char *name = name_in(txn, element, "aName"), *dot = strchrnul(name, '.');

    line->reserved = epp_new(txn, listing);
    line->reserved->label = epp_memdup(txn->pool, name, (size_t) (dot - name));
    line->of = dot + (*dot == '.');
    epp_import_refer(importer, "IDN table", epp_token(txn, epp_child(element, "idnTableId")));
    epp_import_keep(importer, line);

    if (epp_streq(epp_token(txn, epp_child(element, "nameState")), "mirrored")) {
        epp_import_skip(importer, "the mirroring of a variant, which is only reserved");
    }

    return EPP_OK;
}

/* 5.7 */
static epp_result_t
read_parameters(epp_importer_t *importer, const xmlNode *element)
{
    if (importer->services.n > 0) {
        return epp_bad_object(importer, "the deposit has one already");
    }

    EPP_EACH (uri, element, "objURI") {
        epp_import_collect(&importer->services, epp_token(importer->txn, uri));
    }

    EPP_EACH (uri, epp_child(element, "svcExtension"), "extURI") {
        epp_import_collect(&importer->services, epp_token(importer->txn, uri));
    }

    return EPP_OK;
}

/* 5.8. Registries use prefixes here that they do not declare, so only the names count. */
static epp_result_t
read_policy(epp_importer_t *importer, const xmlNode *element)
{
    static const char roles[] =
        "contact[@type='admin']|contact[@type='billing']|contact[@type='tech']";
    const char *scope = strrchr(epp_attribute(importer->txn, element, "scope"), ':'),
               *needed = strchr(epp_attribute(importer->txn, element, "element"), ':');

    needed = scope != NULL && epp_streq(scope, ":domain") && needed != NULL ? needed + 1 : "";

    int role = epp_word_index(roles, needed, strlen(needed));

    if (role >= 0) {
        importer->needed_roles |= 1U << role;
    } else if (epp_streq(needed, "registrant")) {
        importer->needs_registrant = true;
    } else {
        epp_import_skip(importer, "a policy that is not about a domain's contacts");
    }

    return EPP_OK;
}

static const struct {
    epp_result_t (*read)(epp_importer_t *importer, const xmlNode *element);
    const char *name_element;
} readers[EPP_RDE_KINDS] = {
    [EPP_RDE_DOMAIN] = {epp_import_domain, "name"},
    [EPP_RDE_HOST] = {epp_import_host, "name"},
    [EPP_RDE_CONTACT] = {epp_import_contact, "id"},
    [EPP_RDE_REGISTRAR] = {epp_import_registrar, "id"},
    [EPP_RDE_IDN] = {read_table, ""},
    [EPP_RDE_NNDN] = {read_reserved, "aName"},
    [EPP_RDE_PARAMS] = {read_parameters, ""},
    [EPP_RDE_POLICY] = {read_policy, ""},
    [EPP_RDE_HEADER] = {read_header, ""},
};

static const char *
subject_of(epp_txn_t *txn, const xmlNode *element, const char *name)
{
    return epp_text_clip(
        txn->pool,
        epp_format(txn->pool, "%s%s%s", epp_element_name(element), *name != '\0' ? " " : "", name),
        MAX_SUBJECT);
}

static epp_result_t
take_object(epp_importer_t *importer, const xmlNode *element)
{
    epp_txn_t *txn = importer->txn;
    const char *uri = epp_element_uri(element);
    epp_rde_kind_t kind = 0;

    while (kind < EPP_RDE_KINDS && !epp_streq(uri, epp_rde_names[kind].uri)) {
        kind++;
    }

    epp_import_count(importer, uri);
    importer->options.load.progress("objects read", ++importer->objects);

    if (kind == EPP_RDE_KINDS) {
        importer->place.subject = subject_of(txn, element, uri);
        epp_import_skip(importer, "an object that is not of RFC 9022");
        return EPP_OK;
    }

    const char *name = epp_token(txn, epp_child(element, readers[kind].name_element));

    importer->public.manifest.counts[kind]++;
    importer->place.subject =
        subject_of(txn, element, kind == EPP_RDE_IDN ? epp_attribute(txn, element, "id") : name);

    if (!epp_validator_accepts(&importer->validator, element)) {
        importer->place.line = epp_element_line(importer->validator.culprit);
        return epp_bad_object(importer, "%s", importer->validator.reason);
    }

    return readers[kind].read(importer, element);
}

/* ---- The envelope (RFC 8909 5.1), in which any fault ends the reading ---- */

static epp_result_t
take_root(epp_importer_t *importer, const xmlNode *root)
{
    const char *type = epp_attribute(importer->txn, root, "type");

    if (!epp_element_is(root, EPP_RDE_URI, "deposit")) {
        return epp_bad_object(importer,
                              "this is no deposit: its root is not <deposit> of " EPP_RDE_URI);
    }

    if (!epp_streq(type, "FULL")) {
        return epp_bad_object(importer, "this is %s; only a full one can be imported",
                              epp_streq(type, "DIFF")   ? "a differential deposit"
                              : epp_streq(type, "INCR") ? "an incremental deposit"
                                                        : "a deposit of an unknown type");
    }

    importer->public.manifest.id = epp_strdup(
        &importer->arena,
        epp_text_clip(importer->txn->pool, epp_attribute(importer->txn, root, "id"), MAX_SUBJECT));

    return EPP_OK;
}

static epp_result_t
require_xml_model(epp_importer_t *importer, const char *uri)
{
    return strncmp(uri, CSV_MODEL, strlen(CSV_MODEL)) != 0
               ? EPP_OK
               : epp_bad_object(
                   importer,
                   "this deposit is of the CSV model; only the XML model can be imported");
}

static epp_result_t
take_section(epp_importer_t *importer, const xmlNode *element)
{
    if (epp_element_is(element, EPP_RDE_URI, "watermark")) {
        return epp_import_time(importer, element, &importer->public.manifest.watermark);
    }

    if (!epp_element_is(element, EPP_RDE_URI, "rdeMenu")) {
        return epp_bad_object(importer, "<%.100s> is no part of a deposit",
                              epp_element_name(element));
    }

    EPP_EACH (uri, element, "objURI") {
        EPP_TRY(require_xml_model(importer, epp_token(importer->txn, uri)));
    }

    return EPP_OK;
}

bool
epp_import_take(const xmlNode *element, unsigned depth, void *data)
{
    epp_importer_t *importer = data;

    epp_arena_reset(importer->txn->pool);
    importer->place = (epp_whereabouts_t){epp_element_line(element), ""};

    epp_result_t result = depth == 1   ? take_root(importer, element)
                          : depth == 2 ? take_section(importer, element)
                                       : require_xml_model(importer, epp_element_uri(element));
    bool go_on = epp_succeeded(result);

    epp_import_note(importer, go_on && depth > 2 ? take_object(importer, element) : result);

    return go_on;
}

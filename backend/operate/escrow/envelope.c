/* What surrounds a deposit's objects (RFC 8909 section 5), and the report that goes to ICANN. */

#include "extensions/brorg/brorg.h"
#include "extensions/secdns/secdns.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/escrow/deposit.h"

/* RFC 9022 5.7. Networks and their organizations are no part of a TLD. */
static void
render_parameters(epp_depositor_t *depositor, const epp_config_t *config)
{
    epp_xml_t *xml = &depositor->xml, uris;

    epp_rde_open(depositor, EPP_RDE_PARAMS);
    epp_xml_leaf(xml, "version", "1.0");
    epp_xml_leaf(xml, "lang", "en");
    epp_xml_leaf(xml, "objURI", epp_domain_kind.uri);
    epp_xml_optional(xml, "objURI",
                     epp_kind_offered(&epp_host_kind, config) ? epp_host_kind.uri : "");
    epp_xml_optional(xml, "objURI", depositor->is_thin ? "" : epp_contact_kind.uri);
    epp_xml_init(&uris, &depositor->arena);

    for (const epp_extension_t *const *extension = epp_extensions; *extension != NULL;
         extension++) {
        if (*extension != &epp_brorg_extension && (*extension)->offered(config)) {
            epp_xml_open_in(&uris, "epp", NULL, "extURI");
            epp_xml_text(&uris, (*extension)->uri);
            epp_xml_close(&uris);
        }
    }

    epp_xml_wrap(xml, "svcExtension", &uris);
    epp_xml_open(xml, "dcp");
    epp_xml_children_in(xml, "epp");
    epp_dcp_render_content(&depositor->dcp, xml);
    epp_xml_close(xml);
    epp_rde_close(depositor);
}

void
epp_rde_render_tail(epp_depositor_t *depositor, const epp_config_t *config)
{
    render_parameters(depositor, config);

    /* Not the other roles: libxml2 refuses the "[@type='admin']" that would name one. */
    if (depositor->is_thick) {
        epp_rde_open(depositor, EPP_RDE_POLICY);
        epp_xml_attribute(&depositor->xml, "scope", "//rde:deposit/rde:contents/rdeDomain:domain");
        epp_xml_attribute(&depositor->xml, "element", "rdeDomain:registrant");
        epp_rde_close(depositor);
    }

    /* The head leaves these open. */
    epp_xml_include(&depositor->xml, epp_bytes("</rde:contents></rde:deposit>\n"));
}

/* rde-05 wants the same URIs in the menu and in the counts, and none for a count of 0. */
static void
render_header(const epp_manifest_t *manifest, epp_xml_t *xml)
{
    epp_xml_open_in(xml, NULL, epp_rde_names[EPP_RDE_HEADER].uri, "header");
    epp_xml_leaf(xml, "tld", manifest->zone);

    for (epp_rde_kind_t kind = 0; kind < EPP_RDE_HEADER; kind++) {
        if (manifest->counts[kind] > 0) {
            epp_xml_leaf_with(xml, "count", "uri", epp_rde_names[kind].uri,
                              epp_format(xml->out.arena, "%zu", manifest->counts[kind]));
        }
    }

    epp_xml_close(xml);
}

epp_bytes_t
epp_rde_render_head(epp_depositor_t *depositor)
{
    const epp_manifest_t *manifest = &depositor->public.manifest;
    epp_xml_t xml;

    epp_xml_init(&xml, &depositor->arena);
    epp_xml_declaration(&xml);
    epp_xml_open_in(&xml, "rde", EPP_RDE_URI, "deposit");
    epp_xml_attribute(&xml, "xmlns:rdeDomain", epp_rde_names[EPP_RDE_DOMAIN].uri);
    epp_xml_attribute(&xml, "xmlns:epp", EPP_NAMESPACE);
    epp_xml_attribute(&xml, "xmlns:domain", epp_domain_kind.uri);
    epp_xml_attribute(&xml, "xmlns:contact", epp_contact_kind.uri);
    epp_xml_attribute(&xml, "xmlns:secDNS", epp_secdns_extension.uri);
    epp_xml_attribute(&xml, "type", "FULL");
    epp_xml_attribute(&xml, "id", manifest->id);
    epp_xml_attribute(&xml, "resend",
                      epp_format(&depositor->arena, "%u", depositor->options.resend));
    epp_xml_text(&xml, "\n");
    epp_xml_time(&xml, "watermark", manifest->watermark);
    epp_xml_text(&xml, "\n");
    epp_xml_open(&xml, "rdeMenu");
    epp_xml_leaf(&xml, "version", "1.0");

    for (epp_rde_kind_t kind = 0; kind < EPP_RDE_HEADER; kind++) {
        epp_xml_optional(&xml, "objURI", manifest->counts[kind] > 0 ? epp_rde_names[kind].uri : "");
    }

    epp_xml_close(&xml);
    epp_xml_open(&xml, "contents");
    epp_xml_text(&xml, "\n");
    render_header(manifest, &xml);
    epp_xml_text(&xml, "\n");

    return epp_xml_bytes(&xml);
}

/* draft-lozano-icann-registry-interfaces */
epp_bytes_t
epp_rde_render_report(epp_depositor_t *depositor, int64_t made_at)
{
    const epp_manifest_t *manifest = &depositor->public.manifest;
    epp_xml_t xml;

    epp_xml_init(&xml, &depositor->arena);
    epp_xml_declaration(&xml);
    epp_xml_open_in(&xml, NULL, EPP_URI("rdeReport-1.0"), "report");
    epp_xml_leaf(&xml, "id", manifest->id);
    epp_xml_leaf(&xml, "version", "1");
    epp_xml_leaf(&xml, "rydeSpecEscrow", "RFC8909");
    epp_xml_leaf(&xml, "rydeSpecMapping", "RFC9022");
    epp_xml_number(&xml, "resend", depositor->options.resend);
    epp_xml_time(&xml, "crDate", made_at);
    epp_xml_leaf(&xml, "kind", "FULL");
    epp_xml_time(&xml, "watermark", manifest->watermark);
    render_header(manifest, &xml);
    epp_xml_close(&xml);
    epp_xml_text(&xml, "\n");

    return epp_xml_bytes(&xml);
}

/* The data collection policy. Each list of words is in the order that the schema wants. */

#include "protocol/dcp.h"

#include "core/text.h"

#define ACCESS "all|none|null|other|personal|personalAndOther"
#define PURPOSES "admin|contact|other|prov"
#define RECIPIENTS "other|ours|public|same|unrelated"
#define RETENTION "business|indefinite|legal|none|stated"

static unsigned
set_of(const char *words, const char *text)
{
    unsigned set;

    return epp_word_set(words, text, &set) ? set : 0;
}

/* A whole number of years, months or days, as XML Schema's duration. */
static bool
is_expiry(const char *text)
{
    size_t digits = *text == 'P' ? strspn(text + 1, EPP_DIGITS) : 0;

    return digits >= 1 && digits <= 5
           && epp_word_index("Y|M|D", text + 1 + digits, strlen(text + 1 + digits)) >= 0;
}

bool
epp_dcp_parse(epp_dcp_t *dcp, const char *const *words, char *error)
{
    if (dcp->n_statements == EPP_DCP_STATEMENTS) {
        snprintf(error, EPP_ERROR_SIZE, "there can be only %d statements", EPP_DCP_STATEMENTS);
        return false;
    }

    epp_dcp_statement_t *statement = &dcp->statements[dcp->n_statements++];
    const struct {
        const char *key, *words;
        unsigned *set;
        bool single;
    } fields[] = {
        {"access=", ACCESS, &dcp->access, true},
        {"purpose=", PURPOSES, &statement->purposes, false},
        {"recipient=", RECIPIENTS, &statement->recipients, false},
        {"retention=", RETENTION, &statement->retention, true},
    };

    dcp->access = dcp->access != 0 ? dcp->access : set_of(ACCESS, "all");
    *statement =
        (epp_dcp_statement_t){set_of(PURPOSES, "admin,prov"), set_of(RECIPIENTS, "ours,public"),
                              set_of(RETENTION, "stated")};

    for (; *words != NULL; words++) {
        size_t len = strcspn(*words, "=") + 1, i = 0;

        if (strncmp(*words, "expiry=", len) == 0 && is_expiry(*words + len)) {
            snprintf(dcp->expiry, sizeof(dcp->expiry), "%s", *words + len);
            continue;
        }

        while (i < epp_countof(fields) && strncmp(*words, fields[i].key, len) != 0) {
            i++;
        }

        if (i == epp_countof(fields)) {
            snprintf(error, EPP_ERROR_SIZE,
                     "\"%.100s\" is not access=, purpose=, recipient=, retention=, or expiry= with "
                     "a duration such as P1Y",
                     *words);
            return false;
        }

        *fields[i].set = set_of(fields[i].words, *words + len);

        if (*fields[i].set == 0 || (fields[i].single && strchr(*words, ',') != NULL)) {
            snprintf(error, EPP_ERROR_SIZE, "%s takes %s of %s", fields[i].key,
                     fields[i].single ? "one" : "some", fields[i].words);
            return false;
        }
    }

    return true;
}

static void
render_set(epp_xml_t *xml, const char *name, const char *words, unsigned set)
{
    epp_xml_open(xml, name);

    for (unsigned i = 0; set >> i != 0; i++) {
        if (set >> i & 1) {
            epp_xml_leaf(xml, epp_word_at(xml->out.arena, words, i), "");
        }
    }

    epp_xml_close(xml);
}

void
epp_dcp_render_content(const epp_dcp_t *dcp, epp_xml_t *xml)
{
    render_set(xml, "access", ACCESS, dcp->access);

    for (size_t i = 0; i < dcp->n_statements; i++) {
        epp_xml_open(xml, "statement");
        render_set(xml, "purpose", PURPOSES, dcp->statements[i].purposes);
        render_set(xml, "recipient", RECIPIENTS, dcp->statements[i].recipients);
        render_set(xml, "retention", RETENTION, dcp->statements[i].retention);
        epp_xml_close(xml);
    }

    if (dcp->expiry[0] != '\0') {
        epp_xml_open(xml, "expiry");
        epp_xml_leaf(xml, "relative", dcp->expiry);
        epp_xml_close(xml);
    }
}

void
epp_dcp_render(const epp_dcp_t *dcp, epp_xml_t *xml)
{
    epp_xml_open(xml, "dcp");
    epp_dcp_render_content(dcp, xml);
    epp_xml_close(xml);
}

bool
epp_dcp_discloses(const epp_dcp_t *dcp)
{
    unsigned recipients = 0;

    for (size_t i = 0; i < dcp->n_statements; i++) {
        recipients |= dcp->statements[i].recipients;
    }

    return (recipients & ~set_of(RECIPIENTS, "ours")) != 0;
}

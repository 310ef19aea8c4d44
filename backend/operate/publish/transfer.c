/* Learning what the name server has, by AXFR (RFC 5936) and IXFR (RFC 1995). */

#include "operate/publish/primary.h"

#define SERIAL 2 /* the field of the SOA */

typedef enum {
    OPENING,
    AFTER_SOA, /* another SOA now makes it incremental */
    WHOLE,
    DELETIONS,
    ADDITIONS,
    ENDED
} stage_t;

typedef struct {
    epp_primary_t *server;
    stage_t stage;
    ldns_rr *soa; /* of the newest version */
    ldns_buffer *owner, *data;
} transfer_t;

static uint32_t
serial_of(const ldns_rr *soa)
{
    return ldns_rdf2native_int32(ldns_rr_rdf(soa, SERIAL));
}

/* Without the final dot. */
static const char *
name_text(ldns_buffer *buffer, const ldns_rdf *name)
{
    ldns_buffer_clear(buffer);
    ldns_rdf2buffer_str_dname(buffer, name);
    ldns_buffer_skip(buffer, -1);
    ldns_buffer_write_u8_at(buffer, ldns_buffer_position(buffer), '\0');

    return (const char *) ldns_buffer_begin(buffer);
}

static void
note_record(transfer_t *transfer, ldns_rr *rr)
{
    epp_primary_t *server = transfer->server;
    epp_rdata_t rdata = {.ttl = ldns_rr_ttl(rr)};

    while (rdata.type < EPP_RR_TYPES && epp_dns_types[rdata.type] != ldns_rr_get_type(rr)) {
        rdata.type++;
    }

    if (rdata.type == EPP_RR_TYPES || ldns_rr_rd_count(rr) == 0) {
        return;
    }

    ldns_rr2canonical(rr);

    const char *owner = name_text(transfer->owner, ldns_rr_owner(rr));

    if (epp_rr_holds_name(rdata.type)) {
        rdata.data = epp_bytes(name_text(transfer->data, ldns_rr_rdf(rr, 0)));
    } else {
        ldns_buffer_clear(transfer->data);
        ldns_rr_rdata2buffer_wire(transfer->data, rr);
        rdata.data = (epp_bytes_t){(const char *) ldns_buffer_begin(transfer->data),
                                   ldns_buffer_position(transfer->data)};
    }

    epp_mirror_serve(server->mirror, owner, rdata, transfer->stage != DELETIONS);

    if (rdata.type == EPP_RR_NS && epp_streq(owner, server->mirror->origin)
        && epp_map_get(&server->apex_servers, rdata.data.data) == NULL) {
        epp_map_add(&server->apex_servers, epp_strdup(&server->arena, rdata.data.data), server);
    }
}

/* An IXFR of a version that is not behind the server's is answered with the SOA alone. */
static stage_t
open_with(transfer_t *transfer, const ldns_rr *soa)
{
    const ldns_rr *known = transfer->server->soa;

    transfer->soa = epp_checked(ldns_rr_clone(soa));

    return known != NULL && (int32_t) (serial_of(soa) - serial_of(known)) <= 0 ? ENDED : AFTER_SOA;
}

static stage_t
after_soa(transfer_t *transfer, const ldns_rr *soa)
{
    if (transfer->stage == OPENING) {
        return open_with(transfer, soa);
    }

    if (transfer->stage == DELETIONS) {
        return ADDITIONS;
    }

    return transfer->stage == WHOLE || serial_of(soa) == serial_of(transfer->soa) ? ENDED
                                                                                  : DELETIONS;
}

static epp_result_t
take_records(const ldns_pkt *answer, void *data)
{
    transfer_t *transfer = data;
    const ldns_rr_list *records = ldns_pkt_answer(answer);

    for (size_t i = 0; i < ldns_rr_list_rr_count(records) && transfer->stage != ENDED; i++) {
        ldns_rr *rr = ldns_rr_list_rr(records, i);

        if (ldns_rr_get_type(rr) == LDNS_RR_TYPE_SOA && ldns_rr_rd_count(rr) > SERIAL) {
            transfer->stage = after_soa(transfer, rr);
            continue;
        }

        if (transfer->stage == AFTER_SOA) {
            epp_mirror_forget_served(transfer->server->mirror);
            transfer->stage = WHOLE;
        }

        if (transfer->stage == OPENING) {
            break;
        }

        note_record(transfer, rr);
    }

    if (transfer->stage == OPENING) {
        return epp_dns_fail(&transfer->server->dns, EPP_COMMAND_FAILED,
                            "sent a transfer that does not start with the SOA");
    }

    return transfer->stage == ENDED ? EPP_OK : EPP_AGAIN;
}

void
epp_primary_forget(epp_primary_t *server)
{
    ldns_rr_free(server->soa);
    epp_arena_free(&server->arena);
    server->soa = NULL;
    server->apex_servers = (epp_map_t){.arena = &server->arena};
}

epp_result_t
epp_primary_transfer(epp_primary_t *server)
{
    ldns_rr *known = server->soa;
    transfer_t transfer = {.server = server,
                           .owner = epp_checked(ldns_buffer_new(LDNS_MAX_PACKETLEN)),
                           .data = epp_checked(ldns_buffer_new(LDNS_MAX_PACKETLEN))};
    ldns_pkt *request = epp_dns_request(&server->dns, LDNS_PACKET_QUERY,
                                        known != NULL ? LDNS_RR_TYPE_IXFR : LDNS_RR_TYPE_AXFR);

    if (known != NULL) {
        ldns_pkt_push_rr(request, LDNS_SECTION_AUTHORITY, epp_checked(ldns_rr_clone(known)));
    }

    epp_result_t result = epp_dns_exchange(&server->dns, request, take_records, &transfer);

    /* It has lost updates, or was given an older file. */
    bool went_back = result == EPP_OK && known != NULL
                     && (int32_t) (serial_of(transfer.soa) - serial_of(known)) < 0;

    ldns_buffer_free(transfer.owner);
    ldns_buffer_free(transfer.data);
    ldns_rr_free(known);
    server->soa = transfer.soa;

    if (result != EPP_OK || went_back) {
        epp_primary_forget(server);
    }

    return went_back ? epp_primary_transfer(server) : result;
}

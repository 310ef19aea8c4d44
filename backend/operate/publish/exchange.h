/* Signed requests to the name server, over TCP (RFC 8945). */

#ifndef EPP_PUBLISH_EXCHANGE_H
#define EPP_PUBLISH_EXCHANGE_H

#include <stdbool.h> /* before ldns, which would define its own */

#include <ldns/ldns.h>

#include "operate/link/admin.h"
#include "operate/publish/public.h"
#include "operate/zone/records.h"

/* The server has said no, and will go on saying so. Any other failure may pass by itself. */
#define EPP_DNS_REFUSED EPP_AUTHORIZATION_ERROR

typedef struct {
    epp_admin_t *admin; /* notes why a request failed */
    const epp_publication_t *publication;
} epp_dns_t;

extern const ldns_rr_type epp_dns_types[EPP_RR_TYPES];

/* Takes a message of the answer. It gives EPP_AGAIN while more must come. */
typedef epp_result_t (*epp_answer_pt)(const ldns_pkt *answer, void *data);

/* A request about the zone, with nothing but its question. */
ldns_pkt *epp_dns_request(const epp_dns_t *dns, ldns_pkt_opcode opcode, ldns_rr_type type);
/* Sends it, and frees it. "take" may be NULL. */
epp_result_t epp_dns_exchange(const epp_dns_t *dns, ldns_pkt *request, epp_answer_pt take,
                              void *data);
/* Notes a failure, with the server's address in front. */
epp_result_t epp_dns_fail(const epp_dns_t *dns, epp_result_t code, const char *format, ...)
    EPP_PRINTF(3);

/* Ends the process if an allocation has failed, as a tool's arena does. */
void *epp_checked(void *memory) __attribute__((returns_nonnull));

#endif

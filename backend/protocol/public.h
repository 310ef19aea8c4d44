/* The public part of the protocol: what a listener, a peer and a frame are. */

#ifndef EPP_PROTOCOL_PUBLIC_H
#define EPP_PROTOCOL_PUBLIC_H

#include <libxml/tree.h>

#include "core/public.h"

typedef struct epp_dialect_s epp_dialect_t;
typedef struct epp_session_s epp_session_t;

/* One statement of a data collection policy (RFC 5730 2.4): sets of bits from epp_dcp_parse(). */
typedef struct {
    unsigned purposes, recipients, retention;
} epp_dcp_statement_t;

#define EPP_DCP_STATEMENTS 8

typedef struct {
    unsigned access;
    char expiry[32];
    size_t n_statements;
    epp_dcp_statement_t statements[EPP_DCP_STATEMENTS];
} epp_dcp_t;

/* Adds a statement from words such as "purpose=admin,prov", which end with a NULL. */
bool epp_dcp_parse(epp_dcp_t *dcp, const char *const *words, char *error);

/* What one listener says of itself. */
typedef struct {
    const char *name;
    const epp_dialect_t *dialect;
    epp_dcp_t dcp;
    unsigned login_attempts;
    bool certificate_optional;
} epp_server_t;

/* The other end of a connection. */
typedef struct {
    char address[48];
    bool has_certificate;
    unsigned char fingerprint[EPP_FINGERPRINT_SIZE];
    int64_t certificate_expires;
} epp_peer_t;

/* A client's frame, parsed and validated. */
typedef struct {
    xmlDoc *doc; /* NULL if it could not be parsed */
    epp_result_t verdict;
    const xmlNode *culprit; /* the element that the reason is about, if any */
    char reason[EPP_ERROR_SIZE];
    char cltrid[65]; /* if one could be made out although there is no document */
} epp_document_t;

/* Whether an element's text is a password or the like, never to be echoed or logged. */
bool epp_element_is_secret(const xmlNode *element);

#endif

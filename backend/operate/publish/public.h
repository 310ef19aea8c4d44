/* Keeping a name server in step with a zone (RFC 2136). operate.h includes this. */

#ifndef EPP_PUBLISH_PUBLIC_H
#define EPP_PUBLISH_PUBLIC_H

#include "operate/zone/public.h"

typedef struct epp_admin_s epp_admin_t;

#define EPP_PUBLISH_PATIENCE 10 /* seconds for which "once" waits for what is down */

/* RFC 8945. Each is as ldns takes it. */
typedef struct {
    const char *algorithm;
    char name[EPP_NAME_SIZE];
    char secret[1024]; /* in base64 */
} epp_tsig_key_t;

/* From a file of keymgr, tsig-keygen or knsupdate. */
bool epp_tsig_key_read(const char *path, epp_tsig_key_t *key, char *error);

typedef struct {
    char host[EPP_NAME_SIZE], port[6];
    char name[EPP_NAME_SIZE + 8]; /* both */
} epp_endpoint_t;

/* "HOST", "HOST:PORT" or "[ADDRESS]:PORT". */
bool epp_endpoint_parse(const char *text, epp_endpoint_t *endpoint);

typedef struct {
    const char *zone;
    epp_endpoint_t server;
    epp_tsig_key_t key;
    epp_removal_limit_t limit;
    bool force; /* the limit does not hold until it is first in step */
    bool once;
    void (*tell)(const char *text); /* what it waits for, and when it is in step again */

    /* When it was last in step. */
    size_t delegations, updates;
} epp_publication_t;

/* Without "once", it returns only for what waiting will not mend. */
epp_result_t epp_admin_publish(epp_admin_t *admin, epp_publication_t *publication);

#endif

/*
 * The zone in memory. Each name has the records that the registry wants there, and a digest of
 * those that the name server has. A name where the two may differ is on the list "unsettled".
 */

#ifndef EPP_PUBLISH_MIRROR_H
#define EPP_PUBLISH_MIRROR_H

#include "operate/zone/records.h"

/* What is compared and replaced as one. */
typedef enum {
    EPP_PART_NS,
    EPP_PART_DS,
    EPP_PART_ADDRESSES, /* and the CNAME that stands for one in a reverse zone */
    EPP_PARTS
} epp_part_t;

typedef struct epp_owner_s epp_owner_t;

/* A record without its owner. The data is a name as text, or else as it is on the wire. */
typedef struct {
    epp_rr_type_t type;
    uint32_t ttl;
    epp_bytes_t data;
    epp_owner_t *server; /* the name in a domain's NS record; otherwise NULL */
} epp_rdata_t;

/* There is one for each domain, so it is kept small. */
struct epp_owner_s {
    epp_owner_t *next; /* in its bucket */

    /* A name directly under the origin heads a family: itself, and the name servers below it. */
    epp_owner_t *relative;
    uint64_t served[EPP_PARTS];
    unsigned char *wanted;
    uint32_t users; /* the domains that have it as a name server */

    /* Each has a bit for each part. */
    unsigned stale : EPP_PARTS; /* to be sent */
    unsigned fixed : EPP_PARTS; /* the settings or the networks give it, and no domain or host */
    unsigned was_fixed : EPP_PARTS;

    bool unsettled : 1, unconfirmed : 1, in_family : 1;
    bool as_domain : 1, as_host : 1, renamed : 1; /* see source.c */
    char name[];
};

typedef struct {
    epp_owner_t **items;
    size_t n, size;
} epp_owners_t;

typedef struct {
    const char *origin;
    epp_owner_t **buckets;
    size_t n, size;
    epp_owners_t unsettled;
} epp_mirror_t;

void epp_owners_add(epp_owners_t *owners, epp_owner_t *owner);
void epp_owners_free(epp_owners_t *owners);

epp_part_t epp_part_of(epp_rr_type_t type);

/* NULL if it is not there. */
epp_owner_t *epp_mirror_find(const epp_mirror_t *mirror, const char *name);
/* Adds it if need be. It stays at least until the next epp_mirror_settle(). */
epp_owner_t *epp_mirror_get(epp_mirror_t *mirror, const char *name);
/* The head of the family that a name would be in, if that is there. */
epp_owner_t *epp_mirror_family(const epp_mirror_t *mirror, const char *name);
/* The first for NULL, and NULL after the last. Nothing may be added meanwhile. */
epp_owner_t *epp_mirror_next(const epp_mirror_t *mirror, const epp_owner_t *owner);
void epp_mirror_free(epp_mirror_t *mirror);

/* Replaces a part with those of the records that belong there. "rrs" may be NULL. */
void epp_mirror_want(epp_mirror_t *mirror, epp_owner_t *owner, epp_part_t part,
                     const epp_rr_t *rrs);
/* Reads the wanted record at *at, which starts as 0, and moves on. False after the last. */
bool epp_owner_read(const epp_owner_t *owner, size_t *at, epp_rdata_t *rdata);
bool epp_owner_wants(const epp_owner_t *owner, epp_part_t part);

/* The server has gained a record, or lost it. */
void epp_mirror_serve(epp_mirror_t *mirror, const char *name, epp_rdata_t rdata, bool gained);
void epp_mirror_forget_served(epp_mirror_t *mirror);

/* The names that differ although all that they want was sent. */
typedef struct {
    size_t unconfirmed; /* a server that signs on the side shows an update a little later */
    size_t astray;      /* those of them that did the last time too */
    const char *name;   /* one of these */
} epp_audit_t;

/* After a transfer: what differs becomes stale, and the rest is settled. */
epp_audit_t epp_mirror_settle(epp_mirror_t *mirror);

#endif

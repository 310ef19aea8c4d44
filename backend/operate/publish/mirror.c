/* The zone in memory: a hash table of names, whose entries come and go one by one. */

#include "operate/publish/mirror.h"

#include "operate/publish/exchange.h"
#include "operate/zone/digest.h"

#define FIRST_SIZE 64

/* In "wanted", each record has this in front of its data, and a size of 0 ends them. */
typedef struct __attribute__((packed)) {
    uint8_t size, type;
    uint32_t ttl;
} head_t;

/* A type of its own: a domain's NS, whose data is the address of that name's epp_owner_t. */
#define LINK EPP_RR_TYPES

void
epp_owners_add(epp_owners_t *owners, epp_owner_t *owner)
{
    if (owners->n == owners->size) {
        owners->size = owners->size > 0 ? 2 * owners->size : FIRST_SIZE;
        owners->items = epp_checked(reallocarray(owners->items, owners->size, sizeof(void *)));
    }

    owners->items[owners->n++] = owner;
}

void
epp_owners_free(epp_owners_t *owners)
{
    free(owners->items);
    *owners = (epp_owners_t){0};
}

epp_part_t
epp_part_of(epp_rr_type_t type)
{
    return type == EPP_RR_NS ? EPP_PART_NS : type == EPP_RR_DS ? EPP_PART_DS : EPP_PART_ADDRESSES;
}

/* ---- The table ---- */

static epp_owner_t **
bucket_of(const epp_mirror_t *mirror, const char *name)
{
    return &mirror->buckets[epp_digest(0, name, strlen(name)) & (mirror->size - 1)];
}

static void
insert(epp_mirror_t *mirror, epp_owner_t *owner)
{
    epp_owner_t **bucket = bucket_of(mirror, owner->name);

    owner->next = *bucket;
    *bucket = owner;
}

static void
grow(epp_mirror_t *mirror)
{
    epp_owner_t **old = mirror->buckets;
    size_t size = mirror->size;

    mirror->size = size > 0 ? 2 * size : FIRST_SIZE;
    mirror->buckets = epp_checked(calloc(mirror->size, sizeof(void *)));

    for (size_t i = 0; i < size; i++) {
        for (epp_owner_t *owner = old[i], *next; owner != NULL; owner = next) {
            next = owner->next;
            insert(mirror, owner);
        }
    }

    free(old);
}

epp_owner_t *
epp_mirror_find(const epp_mirror_t *mirror, const char *name)
{
    epp_owner_t *owner = mirror->size > 0 ? *bucket_of(mirror, name) : NULL;

    while (owner != NULL && !epp_streq(owner->name, name)) {
        owner = owner->next;
    }

    return owner;
}

static void
unsettle(epp_mirror_t *mirror, epp_owner_t *owner)
{
    if (!owner->unsettled) {
        owner->unsettled = true;
        epp_owners_add(&mirror->unsettled, owner);
    }
}

epp_owner_t *
epp_mirror_get(epp_mirror_t *mirror, const char *name)
{
    epp_owner_t *owner = epp_mirror_find(mirror, name);

    if (owner == NULL) {
        size_t size = strlen(name) + 1;

        if (mirror->n++ == mirror->size) {
            grow(mirror);
        }

        owner = epp_checked(calloc(1, sizeof(*owner) + size));
        memcpy(owner->name, name, size);
        insert(mirror, owner);
        unsettle(mirror, owner);
    }

    return owner;
}

epp_owner_t *
epp_mirror_next(const epp_mirror_t *mirror, const epp_owner_t *owner)
{
    epp_owner_t *next = owner != NULL ? owner->next : NULL;
    size_t i = owner != NULL && next == NULL
                   ? (size_t) (bucket_of(mirror, owner->name) - mirror->buckets) + 1
                   : 0;

    while (next == NULL && i < mirror->size) {
        next = mirror->buckets[i++];
    }

    return next;
}

void
epp_mirror_free(epp_mirror_t *mirror)
{
    for (epp_owner_t *owner = epp_mirror_next(mirror, NULL), *next; owner != NULL; owner = next) {
        next = epp_mirror_next(mirror, owner);
        free(owner->wanted);
        free(owner);
    }

    free(mirror->buckets);
    epp_owners_free(&mirror->unsettled);
    *mirror = (epp_mirror_t){.origin = mirror->origin};
}

/* ---- Families ---- */

/* NULL for the origin, and for a name outside it. */
static const char *
family_name(const epp_mirror_t *mirror, const char *name)
{
    while (name != NULL && !epp_zone_has_label(mirror->origin, name)) {
        name = strchr(name, '.');
        name = name != NULL ? name + 1 : NULL;
    }

    return name;
}

epp_owner_t *
epp_mirror_family(const epp_mirror_t *mirror, const char *name)
{
    const char *head = family_name(mirror, name);

    return head != NULL ? epp_mirror_find(mirror, head) : NULL;
}

static void
join_family(epp_mirror_t *mirror, epp_owner_t *owner)
{
    const char *name = owner->in_family ? NULL : family_name(mirror, owner->name);

    if (name != NULL && name != owner->name) {
        epp_owner_t *head = epp_mirror_get(mirror, name);

        owner->in_family = true;
        owner->relative = head->relative;
        head->relative = owner;
    }
}

/* Frees a name that neither side has records for, unless something leads to it. */
static void
drop_if_idle(epp_mirror_t *mirror, epp_owner_t *owner)
{
    bool served = false;

    for (epp_part_t part = 0; part < EPP_PARTS; part++) {
        served |= owner->served[part] != 0;
    }

    if (served || owner->wanted != NULL || owner->users > 0
        || (!owner->in_family && owner->relative != NULL)) {
        return;
    }

    epp_owner_t **link = bucket_of(mirror, owner->name);

    while (*link != owner) {
        link = &(*link)->next;
    }

    *link = owner->next;

    if (owner->in_family) {
        epp_owner_t *head = epp_mirror_family(mirror, owner->name);

        for (link = &head->relative; *link != owner;) {
            link = &(*link)->relative;
        }

        *link = owner->relative;
        unsettle(mirror, head);
    }

    mirror->n--;
    free(owner);
}

/* ---- What the registry wants ---- */

/* Gives the record's size in "wanted", or 0 at the end. */
static size_t
unpack(const unsigned char *packed, epp_rdata_t *rdata)
{
    head_t head;

    if (packed == NULL || *packed == 0) {
        return 0;
    }

    memcpy(&head, packed, sizeof(head));
    *rdata = (epp_rdata_t){.type = head.type,
                           .ttl = head.ttl,
                           .data = {(const char *) packed + sizeof(head), head.size}};

    if (head.type == LINK) {
        memcpy(&rdata->server, rdata->data.data, sizeof(void *));
        rdata->type = EPP_RR_NS;
        rdata->data = epp_bytes(rdata->server->name);
    }

    return sizeof(head) + head.size;
}

bool
epp_owner_read(const epp_owner_t *owner, size_t *at, epp_rdata_t *rdata)
{
    size_t size = owner->wanted != NULL ? unpack(owner->wanted + *at, rdata) : 0;

    *at += size;

    return size > 0;
}

static uint64_t
digest_of(epp_rdata_t rdata)
{
    return epp_digest((uint64_t) rdata.type << 32 | rdata.ttl, rdata.data.data, rdata.data.len);
}

static uint64_t
wanted_digest(const epp_owner_t *owner, epp_part_t part)
{
    epp_rdata_t rdata;
    uint64_t sum = 0;

    for (size_t at = 0; epp_owner_read(owner, &at, &rdata);) {
        sum += epp_part_of(rdata.type) == part ? digest_of(rdata) : 0;
    }

    return sum;
}

bool
epp_owner_wants(const epp_owner_t *owner, epp_part_t part)
{
    return wanted_digest(owner, part) != 0;
}

/* An address, or the fields of a DS record, as they are on the wire. Empty if they are unfit. */
static epp_bytes_t
wire_form(epp_arena_t *arena, const epp_rr_t *rr)
{
    const ldns_rr_descriptor *form = ldns_rr_descript(epp_dns_types[rr->type]);
    epp_buffer_t wire = {.arena = arena};
    char *rest = epp_strdup(arena, rr->data);

    for (size_t i = 0; rest != NULL; i++) {
        ldns_rdf *field =
            ldns_rdf_new_frm_str(ldns_rr_descriptor_field_type(form, i), strsep(&rest, " "));

        if (field == NULL) {
            return (epp_bytes_t){NULL, 0};
        }

        epp_buffer_add(&wire, ldns_rdf_data(field), ldns_rdf_size(field));
        ldns_rdf_deep_free(field);
    }

    return (epp_bytes_t){wire.data, wire.len};
}

static bool
has_record(const epp_buffer_t *packed, const char *record, size_t size)
{
    for (size_t at = 0; at + size <= packed->len;
         at += sizeof(head_t) + (uint8_t) packed->data[at]) {
        if (memcmp(packed->data + at, record, size) == 0) {
            return true;
        }
    }

    return false;
}

static void
pack(epp_mirror_t *mirror, const epp_owner_t *owner, const epp_rr_t *rr, epp_buffer_t *packed)
{
    bool links = rr->type == EPP_RR_NS && !(owner->fixed & 1U << EPP_PART_NS);
    epp_owner_t *link = links ? epp_mirror_get(mirror, rr->data) : NULL;
    epp_bytes_t data = links                         ? (epp_bytes_t){(char *) &link, sizeof(void *)}
                       : epp_rr_holds_name(rr->type) ? epp_bytes(rr->data)
                                                     : wire_form(packed->arena, rr);
    head_t head = {(uint8_t) data.len, links ? LINK : rr->type, (uint32_t) rr->ttl};
    char record[sizeof(head) + UINT8_MAX];

    if (data.len == 0 || data.len > UINT8_MAX) {
        return;
    }

    memcpy(record, &head, sizeof(head));
    memcpy(record + sizeof(head), data.data, data.len);

    /* A server keeps one of two that are the same, and the digests must agree. */
    if (has_record(packed, record, sizeof(head) + data.len)) {
        return;
    }

    epp_buffer_add(packed, record, sizeof(head) + data.len);

    if (links) {
        link->users++;
        join_family(mirror, link);
    }
}

/* Glue is published only while a domain uses it. */
static void
release(epp_mirror_t *mirror, epp_owner_t *server)
{
    if (--server->users == 0 && !(server->fixed & 1U << EPP_PART_ADDRESSES)) {
        epp_mirror_want(mirror, server, EPP_PART_ADDRESSES, NULL);
        unsettle(mirror, server);
    }
}

void
epp_mirror_want(epp_mirror_t *mirror, epp_owner_t *owner, epp_part_t part, const epp_rr_t *rrs)
{
    epp_arena_t arena = {0};
    epp_buffer_t packed = {.arena = &arena};
    uint64_t before = wanted_digest(owner, part);
    unsigned char *old = owner->wanted;
    epp_rdata_t rdata;
    size_t size;

    for (const unsigned char *at = old; (size = unpack(at, &rdata)) > 0; at += size) {
        epp_buffer_add(&packed, at, epp_part_of(rdata.type) != part ? size : 0);
    }

    for (const epp_rr_t *rr = rrs; rr != NULL; rr = rr->next) {
        if (epp_part_of(rr->type) == part && rr->fault == NULL
            && epp_streq(rr->owner, owner->name)) {
            pack(mirror, owner, rr, &packed);
        }
    }

    owner->wanted = packed.len == 0 ? NULL
                                    : memcpy(epp_checked(malloc(packed.len + 1)),
                                             epp_buffer_text(&packed), packed.len + 1);
    epp_arena_free(&arena);

    if (wanted_digest(owner, part) != before) {
        owner->stale |= 1U << part;
        unsettle(mirror, owner);
    }

    for (const unsigned char *at = old; (size = unpack(at, &rdata)) > 0; at += size) {
        if (rdata.server != NULL && part == EPP_PART_NS) {
            release(mirror, rdata.server);
        }
    }

    free(old);
}

/* ---- What the server has ---- */

void
epp_mirror_serve(epp_mirror_t *mirror, const char *name, epp_rdata_t rdata, bool gained)
{
    epp_owner_t *owner = epp_mirror_get(mirror, name);

    owner->served[epp_part_of(rdata.type)] += gained ? digest_of(rdata) : -digest_of(rdata);
    unsettle(mirror, owner);

    if (rdata.type == EPP_RR_A || rdata.type == EPP_RR_AAAA) {
        join_family(mirror, owner);
    }
}

void
epp_mirror_forget_served(epp_mirror_t *mirror)
{
    for (epp_owner_t *owner = NULL; (owner = epp_mirror_next(mirror, owner)) != NULL;) {
        memset(owner->served, 0, sizeof(owner->served));
        unsettle(mirror, owner);
    }
}

static unsigned
differing_parts(const epp_mirror_t *mirror, const epp_owner_t *owner)
{
    bool is_apex = epp_streq(owner->name, mirror->origin);
    unsigned parts = 0;

    for (epp_part_t part = 0; part < EPP_PARTS; part++) {
        uint64_t wanted = wanted_digest(owner, part);

        /* What the registry does not want at the apex is the operator's. */
        if (wanted != owner->served[part] && (wanted != 0 || !is_apex)) {
            parts |= 1U << part;
        }
    }

    return parts;
}

epp_audit_t
epp_mirror_settle(epp_mirror_t *mirror)
{
    epp_owners_t *list = &mirror->unsettled;
    epp_audit_t audit = {0};
    size_t kept = 0;

    /* The list grows meanwhile by the heads of families that have lost a member. */
    for (size_t i = 0; i < list->n; i++) {
        epp_owner_t *owner = list->items[i];
        unsigned parts = differing_parts(mirror, owner);
        bool unconfirmed = (parts & ~(unsigned) owner->stale) != 0;

        if (unconfirmed && owner->unconfirmed) {
            audit.name = owner->name;
            audit.astray++;
        }

        audit.unconfirmed += unconfirmed;
        owner->unconfirmed = unconfirmed;
        owner->stale = parts;
        owner->unsettled = parts != 0;

        if (owner->unsettled) {
            list->items[kept++] = owner;
        } else {
            drop_if_idle(mirror, owner);
        }
    }

    if ((list->n = kept) == 0) {
        epp_owners_free(list);
    }

    return audit;
}

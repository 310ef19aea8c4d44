/* The messages of records.proto as C structures in an arena. A string is never NULL. */

#ifndef EPP_RECORDS_H
#define EPP_RECORDS_H

#include "core/arena.h"
#include "store/public.h"

typedef Epp__Address epp_address_t;
typedef Epp__Contact epp_contact_t;
typedef Epp__ContactLink epp_contact_link_t;
typedef Epp__Deletion epp_deletion_t;
typedef Epp__Domain epp_domain_t;
typedef Epp__Grace epp_grace_t;
typedef Epp__Host epp_host_t;
typedef Epp__Message epp_message_t;
typedef Epp__Names epp_names_t;
typedef Epp__NameServer epp_name_server_t;
typedef Epp__Object epp_object_t;
typedef Epp__Phone epp_phone_t;
typedef Epp__Postal epp_postal_t;
typedef Epp__Registrar epp_registrar_t;
typedef Epp__Request epp_request_t;
typedef Epp__Review epp_review_t;
typedef Epp__Secret epp_secret_t;
typedef Epp__Status epp_status_t;
typedef Epp__Text epp_text_t;
typedef Epp__TransactionId epp_trid_t;
typedef Epp__Transfer epp_transfer_t;

typedef const ProtobufCMessageDescriptor *epp_record_type_t;

/* EPP_TYPE(name_server) describes the message NameServer. */
#define EPP_TYPE(name) (&epp__##name##__descriptor)

void *epp_record_new(epp_arena_t *arena, epp_record_type_t type);
/* NULL if the bytes are not such a message. */
void *epp_record_unpack(epp_arena_t *arena, epp_record_type_t type, epp_bytes_t packed);
/* Leaves "lead" bytes in front for the caller to fill. */
epp_bytes_t epp_record_pack(epp_arena_t *arena, const void *record, size_t lead);
void *epp_record_copy(epp_arena_t *arena, const void *record);

epp_text_t *epp_text_new(epp_arena_t *arena, const char *value);

/* Appends to a repeated field. It copies the list, so lists must be bounded. */
#define EPP_PUSH(arena, record, field, item) \
    do { \
        (record)->field = epp_list_grow(arena, (record)->field, (record)->n_##field, \
                                        sizeof(__typeof__(*(record)->field))); \
        (record)->field[(record)->n_##field] = (item); \
        (record)->n_##field++; \
    } while (0)

/* Removes the i-th item of a repeated field, and keeps the order. */
#define EPP_REMOVE(record, field, i) \
    epp_list_remove((record)->field, &(record)->n_##field, sizeof(__typeof__(*(record)->field)), \
                    (size_t) (i))

void *epp_list_grow(epp_arena_t *arena, const void *items, size_t n, size_t size);
void epp_list_remove(void *items, size_t *n, size_t size, size_t i);

#endif

/* The fields of any record, by its descriptor. */

#ifndef EPP_FIELDS_H
#define EPP_FIELDS_H

#include "store/records.h"

typedef const ProtobufCFieldDescriptor *epp_field_t;

#define epp_type_of(record) (((const ProtobufCMessage *) (record))->descriptor)

#define EPP_EACH_FIELD(field, record) \
    for (epp_field_t field = epp_type_of(record)->fields; \
         (field) < epp_type_of(record)->fields + epp_type_of(record)->n_fields; (field)++)

/* One, unless it is repeated; and where the i-th of its values is. */
size_t epp_field_count(epp_field_t field, const void *record);
const void *epp_field_value(epp_field_t field, const void *record, size_t i);
bool epp_field_equals(epp_field_t field, const void *a, const void *b);
/* Either may be NULL. */
bool epp_record_equals(const void *a, const void *b);
/* The two records then share what the field points to. */
void epp_field_take(epp_field_t field, void *to, const void *from);

#endif

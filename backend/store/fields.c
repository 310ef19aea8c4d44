/* The fields of any record, by its descriptor. */

#include "store/fields.h"

static bool
is_list(epp_field_t field)
{
    return field->label == PROTOBUF_C_LABEL_REPEATED;
}

static size_t
value_size(epp_field_t field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_BYTES:
        return sizeof(ProtobufCBinaryData);
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_UINT64:
        return sizeof(int64_t);
    default:
        return sizeof(uint32_t);
    }
}

size_t
epp_field_count(epp_field_t field, const void *record)
{
    return is_list(field) ? *(const size_t *) ((const char *) record + field->quantifier_offset)
                          : 1;
}

const void *
epp_field_value(epp_field_t field, const void *record, size_t i)
{
    const char *place = (const char *) record + field->offset;

    return is_list(field) ? *(const char *const *) place + i * value_size(field) : place;
}

bool
epp_record_equals(const void *a, const void *b)
{
    if (a == NULL || b == NULL) {
        return a == b;
    }

    EPP_EACH_FIELD (field, a) {
        if (!epp_field_equals(field, a, b)) {
            return false;
        }
    }

    return true;
}

static bool
same_value(epp_field_t field, const void *a, const void *b)
{
    const ProtobufCBinaryData *x = a, *y = b;

    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return epp_streq(*(const char *const *) a, *(const char *const *) b);
    case PROTOBUF_C_TYPE_MESSAGE:
        return epp_record_equals(*(const void *const *) a, *(const void *const *) b);
    case PROTOBUF_C_TYPE_BYTES:
        return x->len == y->len && (x->len == 0 || memcmp(x->data, y->data, x->len) == 0);
    default:
        return memcmp(a, b, value_size(field)) == 0;
    }
}

bool
epp_field_equals(epp_field_t field, const void *a, const void *b)
{
    bool same = epp_field_count(field, a) == epp_field_count(field, b);

    for (size_t i = 0; same && i < epp_field_count(field, a); i++) {
        same = same_value(field, epp_field_value(field, a, i), epp_field_value(field, b, i));
    }

    return same;
}

void
epp_field_take(epp_field_t field, void *to, const void *from)
{
    memcpy((char *) to + field->offset, (const char *) from + field->offset,
           is_list(field) ? sizeof(void *) : value_size(field));

    if (is_list(field)) {
        *(size_t *) ((char *) to + field->quantifier_offset) = epp_field_count(field, from);
    }
}

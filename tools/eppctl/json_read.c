/* From JSON to records: the reverse of ctl_json_exact(). */

#include <openssl/crypto.h>

#include "ctl.h"

typedef struct {
    char path[256]; /* of the value in hand */
    const char *fault;
} reading_t;

static bool read_record(reading_t *reading, json_t *json, const ProtobufCMessageDescriptor *type,
                        void **record);

static bool
refuse(reading_t *reading, const char *fault)
{
    reading->fault = fault;

    return false;
}

static bool
read_bytes(reading_t *reading, const char *hex, ProtobufCBinaryData *bytes)
{
    size_t len = hex != NULL ? strlen(hex) : 1;

    if (len % 2 != 0 || strspn(hex, "0123456789abcdefABCDEF") != len) {
        return refuse(reading, "must be text of hexadecimal digits");
    }

    bytes->data = ctl_checked(malloc(len / 2 + 1));

    for (; bytes->len < len / 2; hex += 2) {
        bytes->data[bytes->len++] =
            (uint8_t) (OPENSSL_hexchar2int(hex[0]) * 16 + OPENSSL_hexchar2int(hex[1]));
    }

    return true;
}

/* Also as databases print it: with a space for the T (RFC 3339 5.6), and an offset of hours. */
static bool
read_time(const char *text, int64_t *time)
{
    char strict[64];
    size_t len = strlen(text), day = strlen("2030-01-31");

    if (len <= day + 3 || len + sizeof(":00") > sizeof(strict)) {
        return epp_time_parse(text, time);
    }

    bool short_offset = text[len - 3] == '+' || text[len - 3] == '-';

    snprintf(strict, sizeof(strict), "%s%s", text, short_offset ? ":00" : "");
    strict[day] = (char) (text[day] == ' ' ? 'T' : text[day]);

    return epp_time_parse(strict, time);
}

/* Into the i-th of the values at "values". */
static bool
read_value(reading_t *reading, json_t *json, const ProtobufCFieldDescriptor *field, void *values,
           size_t i)
{
    const char *text = json_string_value(json);
    json_int_t number = json_integer_value(json);

    if (ctl_json_is_time(field)) {
        return (text != NULL && read_time(text, (int64_t *) values + i))
               || refuse(reading, "must be a time such as \"2030-01-31T12:00:00Z\"");
    }

    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        ((char **) values)[i] = ctl_checked(strdup(text != NULL ? text : ""));
        return text != NULL || refuse(reading, "must be text");
    case PROTOBUF_C_TYPE_BYTES:
        return read_bytes(reading, text, (ProtobufCBinaryData *) values + i);
    case PROTOBUF_C_TYPE_MESSAGE:
        return read_record(reading, json, field->descriptor, (void **) values + i);
    case PROTOBUF_C_TYPE_BOOL:
        ((protobuf_c_boolean *) values)[i] = json_is_true(json);
        return json_is_boolean(json) || refuse(reading, "must be true or false");
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_UINT64:
        ((int64_t *) values)[i] = number;
        return json_is_integer(json) || refuse(reading, "must be a whole number");
    default:
        ((uint32_t *) values)[i] = (uint32_t) number;
        return (json_is_integer(json) && number >= 0 && number <= UINT32_MAX)
               || refuse(reading, "must be a whole number from 0 to 4294967295");
    }
}

static bool
read_field(reading_t *reading, json_t *json, const ProtobufCFieldDescriptor *field, char *record)
{
    if (field->label != PROTOBUF_C_LABEL_REPEATED) {
        return read_value(reading, json, field, record + field->offset, 0);
    }

    if (!json_is_array(json)) {
        return refuse(reading, "must be an array");
    }

    size_t *n = (size_t *) (record + field->quantifier_offset);
    void *values = ctl_checked(
        calloc(json_array_size(json) + 1, sizeof(ProtobufCBinaryData))); /* the largest */

    *(void **) (record + field->offset) = values;

    while (*n < json_array_size(json)) {
        size_t i = (*n)++;

        if (!read_value(reading, json_array_get(json, i), field, values, i)) {
            return false;
        }
    }

    return true;
}

/* From {"KEY": "VALUE"} to the shape of the record. */
static json_t *
settings_items(json_t *settings)
{
    json_t *items = json_array(), *value;
    const char *key;

    json_object_foreach (settings, key, value) {
        json_array_append_new(items, json_pack("{ss sO}", "key", key, "value", value));
    }

    return json_pack("{so}", "items", items);
}

static bool
read_fields(reading_t *reading, json_t *json, ProtobufCMessage *record)
{
    size_t len = strlen(reading->path);
    const char *key;
    json_t *value;

    json_object_foreach (json, key, value) {
        const ProtobufCFieldDescriptor *field =
            protobuf_c_message_descriptor_get_field_by_name(record->descriptor, key);

        snprintf(reading->path + len, sizeof(reading->path) - len, "%s%.60s", len > 0 ? "." : "",
                 key);

        if (field == NULL) {
            return refuse(reading, "is not a field that this release knows");
        }

        if (!json_is_null(value) && !read_field(reading, value, field, (char *) record)) {
            return false;
        }
    }

    reading->path[len] = '\0';

    return true;
}

static bool
read_record(reading_t *reading, json_t *json, const ProtobufCMessageDescriptor *type, void **record)
{
    *record = ctl_checked(malloc(type->sizeof_message));
    type->message_init(*record);

    if (!json_is_object(json)) {
        return refuse(reading, "must be a JSON object");
    }

    json = type == &epp__settings__descriptor ? settings_items(json) : json_incref(json);

    bool good = read_fields(reading, json, *record);

    json_decref(json);

    return good;
}

void *
ctl_json_read(epp_bytes_t text, const ProtobufCMessageDescriptor *type, char *error)
{
    reading_t reading = {"", NULL};
    json_error_t syntax;
    json_t *json = json_loadb(text.data, text.len, JSON_REJECT_DUPLICATES, &syntax);
    void *record = NULL;

    if (json == NULL) {
        /* Without jansson's quotation from the line, which may be a secret. */
        char *quotation = strstr(syntax.text, " near ");

        *(quotation != NULL ? quotation : strchr(syntax.text, '\0')) = '\0';
        snprintf(error, EPP_ERROR_SIZE, "this is not JSON in UTF-8: %s, at column %d", syntax.text,
                 syntax.column);

    } else if (!read_record(&reading, json, type, &record)) {
        snprintf(error, EPP_ERROR_SIZE, "%s %s", *reading.path != '\0' ? reading.path : "a line",
                 reading.fault);
        protobuf_c_message_free_unpacked(record, NULL);
        record = NULL;
    }

    json_decref(json);

    return record;
}

/* Records and settings as JSON. */

#include "ctl.h"

json_t *
ctl_json_text(const char *text)
{
    json_t *value = json_string(text);

    if (value == NULL) {
        char *ascii = ctl_checked(strdup(text));

        for (char *p = ascii; *p != '\0'; p++) {
            *p = (char) ((unsigned char) *p < 0x80 ? *p : '?');
        }

        value = json_string(ascii);
        free(ascii);
    }

    return value;
}

json_t *
ctl_json_texts(const char *const *texts)
{
    json_t *array = json_array();

    for (; *texts != NULL; texts++) {
        json_array_append_new(array, ctl_json_text(*texts));
    }

    return array;
}

json_t *
ctl_json_time(int64_t time)
{
    char text[EPP_TIME_SIZE];

    return time != 0 ? json_string(epp_time_format(time, text)) : json_null();
}

json_t *
ctl_json_hex(const unsigned char *bytes, size_t len)
{
    char *hex = ctl_checked(calloc(2 * len + 1, 1));

    for (size_t i = 0; i < len; i++) {
        snprintf(hex + 2 * i, 3, "%02x", bytes[i]);
    }

    json_t *value = json_string(hex);

    free(hex);

    return value;
}

static json_t *record_value(const void *record, bool *whole);

bool
ctl_json_is_time(const ProtobufCFieldDescriptor *field)
{
    size_t len = strlen(field->name);

    return len > 3 && strcmp(field->name + len - 3, "_at") == 0;
}

/* The i-th of the values at "values"; NULL for a single one that is not set. */
static json_t *
field_value(const ProtobufCFieldDescriptor *field, const void *values, size_t i, bool *whole)
{
    bool keep = field->label == PROTOBUF_C_LABEL_REPEATED;
    int64_t number;

    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING: {
        const char *text = ((const char *const *) values)[i];
        return keep || *text != '\0' ? ctl_json_text(text) : NULL;
    }
    case PROTOBUF_C_TYPE_BYTES: {
        const ProtobufCBinaryData *bytes = (const ProtobufCBinaryData *) values + i;
        return keep || bytes->len > 0 ? ctl_json_hex(bytes->data, bytes->len) : NULL;
    }
    case PROTOBUF_C_TYPE_MESSAGE: {
        const void *record = ((const void *const *) values)[i];
        return record != NULL ? record_value(record, whole) : NULL;
    }
    case PROTOBUF_C_TYPE_BOOL:
        number = ((const protobuf_c_boolean *) values)[i];
        return number != 0 || whole == NULL ? json_boolean(number) : NULL;
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_UINT64:
        number = ((const int64_t *) values)[i];
        break;
    default:
        number = ((const uint32_t *) values)[i];
    }

    if (number == 0 && !keep) {
        return NULL;
    }

    return ctl_json_is_time(field) ? ctl_json_time(number) : json_integer(number);
}

static json_t *
repeated_value(const ProtobufCFieldDescriptor *field, const char *record, bool *whole)
{
    size_t n = *(const size_t *) (record + field->quantifier_offset);
    json_t *array = n > 0 ? json_array() : NULL;

    for (size_t i = 0; i < n; i++) {
        json_array_append_new(
            array, field_value(field, *(const void *const *) (record + field->offset), i, whole));
    }

    return array;
}

static json_t *
stored_settings(const Epp__Settings *settings)
{
    json_t *object = json_object();

    for (size_t i = 0; i < settings->n_items; i++) {
        json_object_set_new(object, settings->items[i]->key,
                            ctl_json_text(settings->items[i]->value));
    }

    return object;
}

/* For people if "whole" is NULL, and else for a dump. */
static json_t *
record_value(const void *record, bool *whole)
{
    const ProtobufCMessageDescriptor *type = ((const ProtobufCMessage *) record)->descriptor;

    if (whole == NULL
        && (type == &epp__secret__descriptor || type == &epp__password__descriptor
            || type == &epp__salted_hash__descriptor)) {
        return json_true();
    }

    if (whole != NULL && ((const ProtobufCMessage *) record)->n_unknown_fields > 0) {
        *whole = false;
    }

    if (type == &epp__settings__descriptor) {
        return stored_settings(record);
    }

    json_t *object = json_object();

    for (const ProtobufCFieldDescriptor *field = type->fields;
         field < type->fields + type->n_fields; field++) {
        json_t *value = field->label == PROTOBUF_C_LABEL_REPEATED
                            ? repeated_value(field, record, whole)
                            : field_value(field, (const char *) record + field->offset, 0, whole);

        if (value != NULL) {
            json_object_set_new(object, field->name, value);
        }
    }

    return object;
}

json_t *
ctl_json_record(const void *record)
{
    return record_value(record, NULL);
}

json_t *
ctl_json_exact(const void *record, bool *whole)
{
    return record_value(record, whole);
}

json_t *
ctl_json_settings(epp_scope_t scope, const Epp__Settings *stored)
{
    json_t *object = json_object();
    const epp_setting_t *setting;

    for (size_t i = 0; (setting = epp_setting_at(scope, i)) != NULL; i++) {
        json_object_set_new(object, setting->key,
                            ctl_json_text(epp_setting_value(setting, stored)));
    }

    return object;
}

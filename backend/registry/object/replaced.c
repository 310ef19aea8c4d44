/* What a change replaced. It goes by the descriptors, so a new field needs no code here. */

#include "registry/object/replaced.h"

#include "core/text.h"
#include "registry/object/object.h"
#include "store/fields.h"

/* A secret stays only as a sign that there was one. A later release's field could be one too. */
static void
drop_secrets(ProtobufCMessage *record)
{
    if (epp_type_of(record) == EPP_TYPE(secret) || epp_type_of(record) == EPP_TYPE(salted_hash)) {
        epp_type_of(record)->message_init(record);
    }

    /* It names the mark's holder, and the journal keeps no personal data. */
    if (epp_type_of(record) == EPP_TYPE(launch)) {
        ((Epp__Launch *) record)->mark = "";
    }

    record->n_unknown_fields = 0;

    EPP_EACH_FIELD (field, record) {
        for (size_t i = 0;
             field->type == PROTOBUF_C_TYPE_MESSAGE && i < epp_field_count(field, record); i++) {
            void *inner = *(void *const *) epp_field_value(field, record, i);

            if (inner != NULL) {
                drop_secrets(inner);
            }
        }
    }
}

/* ---- An object's fields, and those of its kind's own part, each taken whole ---- */

static bool
is_body(epp_field_t field, const epp_kind_t *kind)
{
    return field->descriptor == kind->body_type;
}

static const char *
path_of(epp_arena_t *arena, const void *record, epp_field_t field, const epp_kind_t *kind)
{
    return epp_type_of(record) == EPP_TYPE(object)
               ? field->name
               : epp_format(arena, "%s.%s", kind->name, field->name);
}

/* Gives a record with the values that differ, or NULL if there is none. */
static void *
compare(epp_txn_t *txn, epp_replaced_t *replaced, const epp_kind_t *kind, const void *before,
        const void *after)
{
    const void *empty = epp_record_new(txn->pool, epp_type_of(before));
    void *values = NULL;

    EPP_EACH_FIELD (field, before) {
        if (is_body(field, kind) || epp_field_equals(field, before, after)) {
            continue;
        }

        if (epp_field_equals(field, before, empty)) {
            EPP_PUSH(txn->pool, replaced, unset, path_of(txn->pool, before, field, kind));
        } else {
            values = values != NULL ? values : epp_record_new(txn->pool, epp_type_of(before));
            epp_field_take(field, values, before);
        }
    }

    return values;
}

static epp_replaced_t *
difference(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after)
{
    epp_replaced_t *replaced = epp_new(txn, replaced);
    const epp_object_t *values = before;

    replaced->absent = before == NULL;
    replaced->removed = before != NULL && after == NULL;

    if (before != NULL && after != NULL) {
        const epp_kind_t *kind = epp_kind_of(before);
        epp_object_t *common = compare(txn, replaced, kind, before, after);
        void *own =
            compare(txn, replaced, kind, epp_kind_body(kind, before), epp_kind_body(kind, after));

        if (own != NULL) {
            common = common != NULL ? common : epp_new(txn, object);
            *(void **) ((char *) common + kind->body) = own;
        }

        values = common;
    }

    if (values != NULL) {
        replaced->values = epp_record_copy(txn->pool, values);
        drop_secrets(&replaced->values->base);
    }

    return replaced;
}

static void
put_back(epp_arena_t *arena, const epp_replaced_t *replaced, const epp_kind_t *kind,
         const void *values, void *record)
{
    const void *empty = epp_record_new(arena, epp_type_of(record));

    EPP_EACH_FIELD (field, record) {
        const char *path = path_of(arena, record, field, kind);

        if (is_body(field, kind)) {
            continue;
        }

        if (values != NULL && !epp_field_equals(field, values, empty)) {
            epp_field_take(field, record, values);
        } else if (epp_text_find(replaced->unset, replaced->n_unset, path) >= 0) {
            epp_field_take(field, record, empty);
        }
    }
}

void
epp_replaced_undo(epp_txn_t *txn, const epp_replaced_t *replaced, const epp_kind_t *kind,
                  epp_object_t *object)
{
    const epp_object_t *values = replaced->values;

    put_back(txn->pool, replaced, kind, values, object);
    put_back(txn->pool, replaced, kind, values != NULL ? epp_kind_body(kind, values) : NULL,
             epp_kind_body(kind, object));
}

/* ---- Which line replaced what ---- */

/*
 * One commit may have several lines of an object, as when time renews it and a command then finds
 * it. Each line answers for the way from the line before it, and the last for the rest too.
 */
typedef struct {
    Epp__Change *line;          /* the last so far */
    const epp_object_t *before; /* that line */
    epp_bytes_t at_line;        /* packed, since few need it again */
    bool gone;
    const char *former; /* the id of that line's FormerData */
} trail_t;

/* An older release could neither dump nor archive what it does not know. */
static trail_t *
trail_of(epp_txn_t *txn, const epp_object_t *object)
{
    if (txn->read_only || txn->config == NULL || txn->config->record->format != EPP_FORMAT) {
        return NULL;
    }

    /* A name can pass to a new object, and an object can get a new name. */
    const char *key = epp_object_key(txn, epp_kind_of(object), object->name);
    const char *identity = epp_concat(txn->pool, object->id, key);
    trail_t *trail = epp_map_get(&txn->run.trails, identity);

    if (trail == NULL) {
        trail = epp_calloc(txn->pool, sizeof(*trail));
        trail->before = epp_txn_stored(txn, key, EPP_TYPE(object));
        txn->run.trails.arena = txn->pool;
        epp_map_add(&txn->run.trails, identity, trail);
    }

    return trail;
}

/* Redis cannot take anything out of an entry of a stream, so personal data is kept beside it. */
static void
set_aside(epp_txn_t *txn, trail_t *trail, epp_replaced_t *replaced)
{
    Epp__FormerData *former = NULL;

    if (replaced->values != NULL && replaced->values->contact != NULL) {
        trail->former = trail->former != NULL ? trail->former : epp_txn_new_id(txn, 'F');

        former = epp_new(txn, former_data);
        former->id = replaced->former = trail->former;
        former->name = trail->line->name;
        former->replaced_at = txn->now;
        former->contact = replaced->values->contact;
        replaced->values->contact = NULL;
    }

    if (trail->former != NULL) {
        epp_txn_put(txn, epp_key(txn, EPP_KEY_FORMER, trail->former), former);
    }
}

static void
describe(epp_txn_t *txn, trail_t *trail, const epp_object_t *after)
{
    Epp__Change *line = trail->line;

    /* A create says by itself that nothing was there. */
    if (trail->before != NULL || !epp_streq(line->action, epp_verb_names[EPP_CREATE])) {
        line->replaced = difference(txn, trail->before, after);
        set_aside(txn, trail, line->replaced);
    }
}

void
epp_replaced_note_line(epp_txn_t *txn, const epp_object_t *object, Epp__Change *line)
{
    trail_t *trail = trail_of(txn, object);

    if (trail == NULL) {
        return;
    }

    if (trail->line != NULL) {
        const epp_object_t *between =
            trail->at_line.data != NULL
                ? epp_record_unpack(txn->pool, EPP_TYPE(object), trail->at_line)
                : NULL;

        describe(txn, trail, between);
        trail->before = between;
    }

    trail->line = line;
    trail->former = NULL;
    trail->at_line = trail->gone ? (epp_bytes_t){NULL, 0} : epp_record_pack(txn->pool, object, 0);
    describe(txn, trail, trail->gone ? NULL : object);
}

void
epp_replaced_note_save(epp_txn_t *txn, const epp_object_t *object, const epp_object_t *saved)
{
    trail_t *trail = trail_of(txn, object);

    if (trail == NULL) {
        return;
    }

    trail->gone = saved == NULL;

    if (trail->line != NULL) {
        describe(txn, trail, saved);
    }
}

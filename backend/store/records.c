/* The messages of records.proto as C structures in an arena. */

#include "store/records.h"

static void *
arena_alloc(void *arena, size_t size)
{
    return epp_alloc(arena, size);
}

static void
arena_keep(void *arena, void *memory)
{
    (void) arena;
    (void) memory;
}

void *
epp_record_new(epp_arena_t *arena, epp_record_type_t type)
{
    void *record = epp_alloc(arena, type->sizeof_message);

    type->message_init(record);

    return record;
}

void *
epp_record_unpack(epp_arena_t *arena, epp_record_type_t type, epp_bytes_t packed)
{
    ProtobufCAllocator allocator = {arena_alloc, arena_keep, arena};

    return protobuf_c_message_unpack(type, &allocator, packed.len, (const uint8_t *) packed.data);
}

epp_bytes_t
epp_record_pack(epp_arena_t *arena, const void *record, size_t lead)
{
    size_t len = lead + protobuf_c_message_get_packed_size(record);
    uint8_t *packed = epp_alloc(arena, len);

    protobuf_c_message_pack(record, packed + lead);

    return (epp_bytes_t){(char *) packed, len};
}

void *
epp_record_copy(epp_arena_t *arena, const void *record)
{
    const ProtobufCMessage *message = record;

    return epp_record_unpack(arena, message->descriptor, epp_record_pack(arena, record, 0));
}

epp_text_t *
epp_text_new(epp_arena_t *arena, const char *value)
{
    epp_text_t *text = epp_record_new(arena, EPP_TYPE(text));

    text->value = value;

    return text;
}

void *
epp_list_grow(epp_arena_t *arena, const void *items, size_t n, size_t size)
{
    void *grown = epp_alloc(arena, (n + 1) * size);

    return n > 0 ? memcpy(grown, items, n * size) : grown;
}

void
epp_list_remove(void *items, size_t *n, size_t size, size_t i)
{
    char *item = (char *) items + i * size;

    memmove(item, item + size, (--*n - i) * size);
}

/* A JSON writer that always escapes, and sets the commas by itself. */

#ifndef EPP_JSON_H
#define EPP_JSON_H

#include "core/arena.h"

/* Begins an item with text of ours that is JSON already: a whole item, or the start of one. */
static inline void
epp_json_put(epp_buffer_t *out, const char *json)
{
    const char *last = out->len > 0 ? &out->data[out->len - 1] : "[";

    if (*last != '[' && *last != '{' && *last != ':') {
        epp_buffer_add(out, ",", 1);
    }

    epp_buffer_add_text(out, json);
}

#define epp_json_key(out, key) epp_json_put(out, "\"" key "\":")
/* With "{" or "[". */
#define epp_json_open(out, key, bracket) epp_json_put(out, "\"" key "\":" bracket)
#define epp_json_close(out, brackets) epp_buffer_add_text(out, brackets)
#define epp_json_member(out, key, text) (epp_json_key(out, key), epp_json_string(out, text))
#define epp_json_number(out, key, number) \
    (epp_json_key(out, key), epp_buffer_add_number(out, number))

void epp_json_string(epp_buffer_t *out, const char *text);
/* Percent-encodes all but letters, digits and the characters given (RFC 3986 2.1). */
const char *epp_url_encode(epp_arena_t *arena, epp_bytes_t text, const char *kept);

#endif

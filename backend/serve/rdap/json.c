/* Text inside JSON and inside URLs. */

#include "serve/rdap/json.h"

#include "serve/lookup/lookup.h"

#define REPLACEMENT 0xfffd

/* Angle brackets are not, so that nothing can take an answer for markup. */
static bool
is_plain(char c)
{
    static const bool plain[256] = {[' ' ... '!'] = true,
                                    ['#' ... ';'] = true,
                                    ['='] = true,
                                    ['?' ... '['] = true,
                                    [']' ... '~'] = true};

    return plain[(unsigned char) c];
}

void
epp_json_string(epp_buffer_t *out, const char *text)
{
    epp_json_put(out, "\"");

    for (size_t len; *text != '\0'; text += len) {
        bool escaped = false;
        uint32_t code;

        for (len = 0; is_plain(text[len]); len++) {
            continue;
        }

        if (len == 0) {
            len = epp_char_read(text, &code, &escaped);
            escaped = escaped || len == 1 || code == REPLACEMENT;
        }

        if (escaped) {
            epp_buffer_add_text(out, epp_format(out->arena, "\\u%04x", code));
        } else {
            epp_buffer_add(out, text, len);
        }
    }

    epp_buffer_add(out, "\"", 1);
}

const char *
epp_url_encode(epp_arena_t *arena, epp_bytes_t text, const char *kept)
{
    static const char digits[] = "0123456789ABCDEF";

    char *url = epp_alloc(arena, 3 * text.len + 1), *p = url;

    for (size_t i = 0; i < text.len; i++) {
        unsigned char c = (unsigned char) text.data[i];

        if (((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9')
            || (c != '\0' && strchr(kept, c) != NULL)) {
            *p++ = (char) c;
        } else {
            *p++ = '%';
            *p++ = digits[c >> 4];
            *p++ = digits[c & 0xf];
        }
    }

    *p = '\0';

    return url;
}

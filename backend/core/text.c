/* Characters, numbers and lists of words. */

#include "core/text.h"

#include <libxml/chvalid.h>

size_t
epp_char_size(const char *text)
{
    static const int least[] = {0, 0, 0x80, 0x800, 0x10000}; /* below: an overlong form */
    int len = (int) strnlen(text, 4);
    int c = xmlGetUTF8Char((const xmlChar *) text, &len);

    /* libxml2 takes a stray continuation byte for a leading one. */
    if (c < 0 || (*text & 0xc0) == 0x80 || c < least[len] || !xmlIsCharQ(c)) {
        return 0;
    }

    return (size_t) len;
}

size_t
epp_char_count(const char *text)
{
    size_t count = 0;

    for (; *text != '\0'; text++) {
        count += (*text & 0xc0) != 0x80;
    }

    return count;
}

bool
epp_text_is_line(const char *text, size_t min, size_t max)
{
    size_t count = 0;

    for (; *text != '\0'; count++) {
        size_t size = (unsigned char) *text < 0x80 ? *text >= ' ' : epp_char_size(text);

        if (size == 0) {
            return false;
        }

        text += size;
    }

    return count >= min && count <= max;
}

bool
epp_text_is_token(const char *text, size_t min, size_t max)
{
    return epp_text_is_line(text, min, max)
           && (*text == '\0'
               || (*text != ' ' && text[strlen(text) - 1] != ' ' && strstr(text, "  ") == NULL));
}

bool
epp_text_is_url(const char *text)
{
    size_t scheme = strncmp(text, "https://", 8) == 0  ? 8
                    : strncmp(text, "http://", 7) == 0 ? 7
                                                       : 0;

    return *text == '\0'
           || (scheme > 0 && text[scheme] != '\0' && epp_text_is_ascii(text)
               && strpbrk(text, " \"<>\\") == NULL);
}

bool
epp_text_is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char) *text < 0x80) {
        text++;
    }

    return *text == '\0';
}

char *
epp_text_lower(epp_arena_t *arena, const char *text)
{
    char *lower = epp_strdup(arena, text);

    for (char *p = lower; *p != '\0'; p++) {
        if (*p >= 'A' && *p <= 'Z') {
            *p = (char) (*p - 'A' + 'a');
        }
    }

    return lower;
}

char *
epp_text_upper(epp_arena_t *arena, const char *text)
{
    char *upper = epp_strdup(arena, text);

    for (char *p = upper; *p != '\0'; p++) {
        if (*p >= 'a' && *p <= 'z') {
            *p = (char) (*p - 'a' + 'A');
        }
    }

    return upper;
}

const char *
epp_text_clip(epp_arena_t *arena, const char *text, size_t max)
{
    for (const char *p = text; *p != '\0'; p++) {
        if ((*p & 0xc0) != 0x80 && max-- == 0) {
            return epp_memdup(arena, text, (size_t) (p - text));
        }
    }

    return text;
}

char *
epp_text_hex(epp_arena_t *arena, const void *data, size_t len)
{
    static const char digits[] = "0123456789abcdef";
    const unsigned char *bytes = data;
    char *hex = epp_calloc(arena, 2 * len + 1);

    for (size_t i = 0; i < len; i++) {
        hex[2 * i] = digits[bytes[i] >> 4];
        hex[2 * i + 1] = digits[bytes[i] & 0xf];
    }

    return hex;
}

bool
epp_digits_parse(const char *text, size_t len, int64_t *number)
{
    *number = 0;

    if (len == 0 || len > 18) {
        return false;
    }

    for (size_t i = 0; i < len; i++) {
        if (text[i] < '0' || text[i] > '9') {
            return false;
        }

        *number = *number * 10 + (text[i] - '0');
    }

    return true;
}

int
epp_word_index(const char *words, const char *word, size_t len)
{
    for (int i = 0; *words != '\0'; i++) {
        size_t size = strcspn(words, "|");

        if (size == len && memcmp(words, word, len) == 0) {
            return i;
        }

        words += size + (words[size] == '|');
    }

    return -1;
}

const char *
epp_word_at(epp_arena_t *arena, const char *words, unsigned i)
{
    for (; i > 0; i--) {
        if ((words = strchr(words, '|')) == NULL) {
            return NULL;
        }

        words++;
    }

    return epp_memdup(arena, words, strcspn(words, "|"));
}

bool
epp_word_set(const char *words, const char *text, unsigned *set)
{
    *set = 0;

    while (*text != '\0') {
        size_t len = strcspn(text, ",");
        int i = epp_word_index(words, text, len);

        if (i < 0) {
            return false;
        }

        *set |= 1U << i;
        text += len + (text[len] == ',');
    }

    return true;
}

const char **
epp_text_split(epp_arena_t *arena, const char *text)
{
    const char **parts = epp_calloc(arena, (strlen(text) + 1) * sizeof(*parts));

    for (size_t n = 0; *text != '\0'; n++) {
        size_t len = strcspn(text, ",");

        parts[n] = epp_memdup(arena, text, len);
        text += len + (text[len] == ',');
    }

    return parts;
}

int
epp_text_find(const char *const *texts, size_t n, const char *text)
{
    for (size_t i = 0; i < n; i++) {
        if (epp_streq(texts[i], text)) {
            return (int) i;
        }
    }

    return -1;
}

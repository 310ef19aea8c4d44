/* Patterns as in a shell, for texts of any script and in any case. */

#include "operate/search/pattern.h"

#include <fnmatch.h>
#include <locale.h>
#include <stdlib.h>
#include <unicase.h>
#include <unistr.h>

#include "core/text.h"
#include "core/dns_name.h"

/* NULL unless it is UTF-8. */
static const char *
fold(epp_arena_t *arena, const char *text)
{
    const uint8_t *bytes = (const uint8_t *) text;
    size_t len = strlen(text);

    if (epp_text_is_ascii(text)) {
        return epp_text_lower(arena, text);
    }

    uint8_t *folded = u8_check(bytes, len) == NULL
                          ? u8_casefold(bytes, len, NULL, UNINORM_NFC, NULL, &len)
                          : NULL;
    const char *copy = folded != NULL ? epp_memdup(arena, folded, len) : NULL;

    free(folded);

    return copy;
}

const char *
epp_pattern_new(epp_arena_t *arena, const char *typed, bool part)
{
    const char *folded = fold(arena, typed);
    epp_buffer_t pattern = {.arena = arena};

    if (folded == NULL || !part || strpbrk(folded, "*?") != NULL) {
        return folded;
    }

    for (const char *p = folded; *p != '\0'; p++) {
        epp_buffer_add(&pattern, "\\", *p == '[' || *p == '\\');
        epp_buffer_add(&pattern, p, 1);
    }

    return epp_format(arena, "*%s*", epp_buffer_text(&pattern));
}

bool
epp_pattern_matches(epp_arena_t *arena, const char *pattern, const char *text)
{
    static locale_t utf8;

    if (epp_text_is_ascii(text)) {
        return fnmatch(pattern, text, FNM_CASEFOLD) == 0;
    }

    /* So that ? is a character, and not a byte. */
    utf8 = utf8 != NULL ? utf8 : newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);

    const char *folded = fold(arena, text);
    locale_t usual = uselocale(utf8);
    bool matches = folded != NULL && fnmatch(pattern, folded, 0) == 0;

    uselocale(usual);

    return matches;
}

bool
epp_pattern_matches_name(epp_arena_t *arena, const char *pattern, const char *name)
{
    if (epp_pattern_matches(arena, pattern, name)) {
        return true;
    }

    const char *unicode = epp_name_to_unicode(arena, name);

    return unicode != NULL && epp_pattern_matches(arena, pattern, unicode);
}

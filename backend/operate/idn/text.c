/*
 * The text formats, as registries have written them. Each line says by itself which it is in:
 *
 *     U+0430  or  U+0430..U+044F            a list
 *     U+00DF|U+0073-U+0073:U+017F-U+0073    RFC 4290 section 5
 *     9FA2(0);548C(2,3);548C(2),924C(3)     RFC 3743 section 5
 */

#include <strings.h>

#include "core/file.h"
#include "core/text.h"
#include "operate/idn/draft.h"

typedef struct {
    epp_idn_draft_t *draft;
    const char *at;
    bool prefixed; /* its first code point has "U+", so a word such as FACE is not one */
} line_t;

static void
skip_space(line_t *line)
{
    while (epp_space_size(line->at) > 0) {
        line->at += epp_space_size(line->at);
    }
}

static bool
has_prefix(const char *text)
{
    return strncasecmp(text, "U+", 2) == 0;
}

static bool
skip_one_of(line_t *line, const char *marks)
{
    bool found = *line->at != '\0' && strchr(marks, *line->at) != NULL;

    line->at += found;
    skip_space(line);

    return found;
}

/* With the numbers of its references, which mean nothing here. It moves on only if there is one. */
static bool
read_point(line_t *line, uint32_t *point)
{
    const char *at = line->at + (has_prefix(line->at) ? 2 : 0);

    if ((line->prefixed && at == line->at && strspn(at, EPP_DIGITS) == 0)
        || !epp_idn_read_point(&at, point)) {
        return false;
    }

    line->at = at;
    skip_space(line);

    if (*line->at == '('
        && (at = line->at + 1 + strspn(line->at + 1, EPP_DIGITS ", "), *at == ')')) {
        line->at = at + 1;
        skip_space(line);
    }

    return true;
}

/* One space joins a sequence, and so does one of "joiners". More, or a tab, may part columns. */
static epp_word_t
read_word(line_t *line, const char *joiners)
{
    uint32_t points[EPP_IDN_MAX_SEQUENCE];
    line_t ahead = *line;
    size_t n = 0;

    for (bool joined = true; joined && n < epp_countof(points) && read_point(&ahead, &points[n]);
         n++) {
        *line = ahead;
        joined = skip_one_of(&ahead, joiners) || (ahead.at[-1] == ' ' && ahead.at[-2] > ' ');
    }

    return (epp_word_t){(uint32_t *) epp_memdup(line->draft->arena, points, n * sizeof(*points)),
                        n};
}

static void
read_variants(line_t *line, epp_word_t base, const char *separators, const char *joiners)
{
    do {
        epp_word_t variant = read_word(line, joiners);

        if (variant.n > 0) {
            epp_idn_relate(line->draft, base, variant);
        }
    } while (skip_one_of(line, separators));
}

static bool
read_range(line_t *line, uint32_t first)
{
    uint32_t last;

    line->at += 2;
    skip_space(line);

    if (!read_point(line, &last) || last < first) {
        return epp_idn_refuse(line->draft, "a range is like U+0061..U+007A");
    }

    return epp_idn_list_range(line->draft, first, last, NULL)
           || epp_idn_refuse(line->draft, "the range has a code point that is listed already");
}

/* Some tables give the character or its name without a "#". A slip must not pass for that. */
static bool
is_remark(const char *text)
{
    if (strcasestr(text, "U+") != NULL || strpbrk(text, "|;") != NULL) {
        return false;
    }

    size_t word = strcspn(text, " \t");

    return word == 1 || strcspn(text, EPP_DIGITS) >= word
           || (strspn(text, EPP_LETTERS) > 4 && strchr("ABCDEFabcdef", *text) == NULL);
}

static void
read_entry(line_t *line, epp_word_t base)
{
    if (base.n == 1 && strncmp(line->at, "..", 2) == 0) {
        if (!read_range(line, *base.points)) {
            return;
        }

    } else {
        epp_idn_list_word(line->draft, base, NULL); /* one that comes again only adds variants */

        if (skip_one_of(line, "|")) {
            read_variants(line, base, ":", "-");
        } else if (skip_one_of(line, ";")) {
            read_variants(line, base, ",;", "");
        }
    }

    if (*line->at == '-' && !is_remark(line->at)) {
        epp_idn_refuse(line->draft, "a hyphen could mean a range or a sequence; write \"..\" in a "
                                    "range, and a space in a sequence");
    } else if (!is_remark(line->at)) {
        epp_idn_refuse(line->draft, "no code point or separator is at \"%s\"",
                       epp_text_clip(line->draft->arena, line->at, 30));
    }
}

static void
read_line(epp_idn_draft_t *draft, const char *text)
{
    line_t line = {draft, text, has_prefix(text)};

    if (*text == '\0' || strncasecmp(text, "Reference", 9) == 0
        || strncasecmp(text, "Version", 7) == 0) {
        return;
    }

    epp_word_t base = read_word(&line, strchr(text, '|') != NULL ? "-" : "");

    if (base.n > 0) {
        read_entry(&line, base);
    } else if (draft->size == 0 && strspn(text, EPP_DIGITS) == 0
               && strcasestr(text, "U+") == NULL) {
        epp_idn_remark(draft, "skipped as a heading");
    } else {
        epp_idn_refuse(draft, "\"%s\" does not start with a code point, such as U+00E4",
                       epp_text_clip(draft->arena, text, 30));
    }
}

void
epp_idn_read_text(epp_idn_draft_t *draft, char *text)
{
    for (draft->line = 1; text != NULL; draft->line++) {
        char *line = strsep(&text, "\n");

        line[strcspn(line, "#")] = '\0';
        read_line(draft, epp_line_trim(line));
    }
}

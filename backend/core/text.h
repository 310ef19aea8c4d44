/* Characters, numbers and lists of words. */

#ifndef EPP_TEXT_H
#define EPP_TEXT_H

#include "core/arena.h"

#define EPP_DIGITS "0123456789"
#define EPP_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* The length of the character at "text"; 0 unless it is UTF-8 for one that XML allows. */
size_t epp_char_size(const char *text);
size_t epp_char_count(const char *text);
/* One line of "min" to "max" characters that XML allows, none of them a control character. */
bool epp_text_is_line(const char *text, size_t min, size_t max);
/* Such a line without white space at its ends or doubled: XML Schema's token. */
bool epp_text_is_token(const char *text, size_t min, size_t max);
bool epp_text_is_ascii(const char *text);
/* An address that starts with https:// or http://, or nothing. */
bool epp_text_is_url(const char *text);
/* Copies in which only the letters of ASCII have changed. */
char *epp_text_lower(epp_arena_t *arena, const char *text);
char *epp_text_upper(epp_arena_t *arena, const char *text);
/* At most the first "max" characters. */
const char *epp_text_clip(epp_arena_t *arena, const char *text, size_t max);
char *epp_text_hex(epp_arena_t *arena, const void *data, size_t len);

/* 1 to 18 decimal digits and nothing else. */
bool epp_digits_parse(const char *text, size_t len, int64_t *number);

/* The place of a word in a list such as "one|two|three", or -1. */
int epp_word_index(const char *words, const char *word, size_t len);
/* The i-th word of such a list; NULL after the last. */
const char *epp_word_at(epp_arena_t *arena, const char *words, unsigned i);
/* Turns "one,three" into a bit for each word's place. */
bool epp_word_set(const char *words, const char *text, unsigned *set);
/* The parts between commas, ending with a NULL; none for an empty text. */
const char **epp_text_split(epp_arena_t *arena, const char *text);
/* The place of a string in an array, or -1. */
int epp_text_find(const char *const *texts, size_t n, const char *text);

#endif

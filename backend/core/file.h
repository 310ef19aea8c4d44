/* The operator's files, as editors and shells save them. Most of it is public, in epp.h. */

#ifndef EPP_FILE_H
#define EPP_FILE_H

#include "core/arena.h"

#define EPP_NOT_TEXT "this is not text in UTF-8, or in UTF-16 with a byte-order mark"

/* The length of the white space at "text": also no-break and zero-width spaces, and stray marks. */
size_t epp_space_size(const char *text);

#endif

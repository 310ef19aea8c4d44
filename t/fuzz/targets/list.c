/*
 * The readers of lists. Each input is read as reserved names, as premium names in currencies with
 * 0, 2 and 3 decimals, and as both lists of the Trademark Clearinghouse. Each bad line must be
 * reported, and what is accepted must be fit to store.
 */

#include "../fuzz.h"
#include "core/dns_name.h"
#include "core/text.h"
#include "operate/lists/reader.h"

static void
count_remark(size_t line, const char *text, void *data)
{
    fuzz_require(*text != '\0', "an empty remark on line %zu", line);
    ++*(size_t *) data;
}

static void
check_listing(epp_arena_t *arena, const char *label, const epp_listing_t *listing)
{
    const char *name = epp_concat(arena, label, ".example");

    fuzz_require(epp_streq(label, listing->label) && strchr(label, '.') == NULL
                     && epp_streq(name, epp_text_lower(arena, name))
                     && epp_dns_name_fault(label) == NULL && epp_first_label_fault(name) == NULL,
                 "\"%s\" is no label", label);
    fuzz_require(listing->create >= 0 && listing->renew >= 0 && listing->transfer >= 0,
                 "%s has a negative price", label);
}

static void
read_tmch_list(epp_list_type_t type, epp_bytes_t file)
{
    epp_arena_t arena = {0};
    epp_map_t labels = {.arena = &arena};
    size_t remarks = 0;
    int64_t created_at = 0;
    size_t faults = epp_tmch_list_read(type, file, &(epp_observer_t){count_remark, &remarks},
                                       &labels, &created_at);

    fuzz_require(remarks == faults && (faults > 0 || created_at > 0),
                 "%zu bad lines and %zu remarks, or a list without a date", faults, remarks);
    epp_arena_free(&arena);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const epp_list_form_t forms[] = {
        {EPP_RESERVED, "example", 2},
        {EPP_PREMIUM, "example", 0},
        {EPP_PREMIUM, "example", 2},
        {EPP_PREMIUM, "example", 3},
    };

    for (size_t i = 0; i < epp_countof(forms); i++) {
        epp_arena_t arena = {0};
        epp_map_t labels = {.arena = &arena};
        size_t remarks = 0;
        size_t faults = epp_list_read(&forms[i], (epp_bytes_t){(const char *) data, size},
                                      &(epp_observer_t){count_remark, &remarks}, &labels);

        fuzz_require(remarks >= faults, "%zu bad lines, but %zu remarks", faults, remarks);

        for (uint32_t j = 0; j < labels.n; j++) {
            check_listing(&arena, labels.items[j].key, labels.items[j].value);
        }

        epp_arena_free(&arena);
    }

    read_tmch_list(EPP_DNL, (epp_bytes_t){(const char *) data, size});
    read_tmch_list(EPP_SMDRL, (epp_bytes_t){(const char *) data, size});

    return 0;
}

/* The operator's view of the whole tree, and of how full its parts are. */

#include <stdlib.h>

#include "mappings/ipnetwork/network.h"
#include "operate/link/admin.h"

typedef struct {
    epp_range_t range;
    epp_branch_t branch;
} row_t;

typedef struct {
    const char *within; /* NULL for all */
    epp_range_t range;
    epp_arena_t arena;
    epp_buffer_t rows; /* of row_t */
} survey_t;

static void
add_row(survey_t *survey, epp_branch_t branch)
{
    row_t row = {epp_range_of(branch.range), branch};
    const char **texts[] = {&row.branch.range, &row.branch.type, &row.branch.roid,
                            &row.branch.organization, &row.branch.sponsor};

    if (survey->within != NULL && !epp_range_overlaps(&row.range, &survey->range)) {
        row.branch = (epp_branch_t){.level = branch.level}; /* it only fills its parent */
    }

    for (size_t i = 0; i < epp_countof(texts); i++) {
        *texts[i] = *texts[i] != NULL ? epp_strdup(&survey->arena, *texts[i]) : "";
    }

    epp_buffer_add(&survey->rows, &row, sizeof(row));
}

static epp_result_t
add_pools(epp_txn_t *txn, void *data)
{
    const Epp__Config *config = txn->config->record;
    survey_t *survey = data;

    if (survey->within != NULL) {
        EPP_TRY(epp_require_range(txn, survey->within, &survey->range));
    }

    survey->rows.len = 0;

    for (size_t i = 0; i < config->n_pools; i++) {
        add_row(survey, (epp_branch_t){.range = config->pools[i], .type = "pool"});
    }

    return EPP_OK;
}

static void
add_network(const epp_view_t *view, void *data)
{
    const epp_network_t *network = view->record->network;

    add_row(data, (epp_branch_t){.level = network->depth + 1,
                                 .range = network->range,
                                 .type = network->type,
                                 .roid = view->roid,
                                 .organization = network->organization,
                                 .sponsor = view->record->sponsor});
}

/* Puts each network after its parent. */
static int
compare_rows(const void *first, const void *second)
{
    const row_t *a = first, *b = second;
    int order = epp_ip_compare(&a->range.first, &b->range.first);

    return order != 0 ? order : (int) a->branch.level - (int) b->branch.level;
}

static void
measure(row_t *rows, size_t n)
{
    for (row_t *parent = rows; parent < rows + n; parent++) {
        double taken = 0;

        for (const row_t *row = parent + 1;
             row < rows + n && row->branch.level > parent->branch.level; row++) {
            /* The rows are no snapshot: one's own parent may have been missed. */
            if (row->branch.level == parent->branch.level + 1
                && epp_range_contains(&parent->range, &row->range)) {
                parent->branch.children++;
                taken += epp_range_size(&row->range);
            }
        }

        parent->branch.used = taken / epp_range_size(&parent->range);
    }
}

static epp_result_t
run_survey(epp_admin_t *admin, survey_t *survey, epp_branch_pt visit, void *data)
{
    epp_buffer_reserve(&survey->rows, sizeof(row_t));
    EPP_TRY(epp_admin_query(admin, add_pools, survey));
    EPP_TRY(epp_admin_each(admin, epp_network_kind.name, add_network, survey));

    row_t *rows = (row_t *) survey->rows.data;
    size_t n = survey->rows.len / sizeof(*rows);

    qsort(rows, n, sizeof(*rows), compare_rows);
    measure(rows, n);

    for (size_t i = 0; i < n; i++) {
        if (*rows[i].branch.range != '\0') {
            visit(&rows[i].branch, data);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_admin_network_tree(epp_admin_t *admin, const char *within, epp_branch_pt visit, void *data)
{
    survey_t survey = {.within = within, .rows.arena = &survey.arena};
    epp_result_t result = run_survey(admin, &survey, visit, data);

    epp_arena_free(&survey.arena);

    return result;
}

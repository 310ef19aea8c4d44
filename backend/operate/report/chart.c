/* Drawing a table as columns. The page's style sheet has the colours. */

#include "operate/report/chart.h"

#include "core/money.h"
#include "core/text.h"

/* In the units of the picture, which are about a pixel. */
#define WIDTH 500
#define HEIGHT 230
#define TOP 10
#define BOTTOM 26
#define CHARACTER 7
#define MAX_BAR 36
#define MAX_STEPS 4 /* between the lines of the grid */

typedef struct {
    epp_xml_t *xml;
    epp_arena_t *arena;
    const epp_chart_t *chart;
    size_t n_series;
    int64_t low, high, step;
    double left, width;
} plot_t;

const epp_cell_t *
epp_cell_named(const epp_cell_t *row, const char *column)
{
    while (row->column != NULL && !epp_streq(row->column, column)) {
        row++;
    }

    return row->column != NULL ? row : NULL;
}

static const char *
grouped(epp_arena_t *arena, const char *number)
{
    epp_buffer_t text = {.arena = arena};

    for (size_t whole = strcspn(number, "."); *number != '\0'; whole -= whole > 0, number++) {
        epp_buffer_add(&text, number, 1);
        epp_buffer_add(&text, ",", whole > 1 && whole % 3 == 1 && *number != '-');
    }

    return epp_buffer_text(&text);
}

const char *
epp_cell_text(epp_arena_t *arena, const epp_cell_t *cell)
{
    if (cell->text == NULL) {
        return grouped(arena, epp_money_format(arena, cell->number, 0));
    }

    return *cell->text == '\0' ? "–" : cell->number != 0 ? grouped(arena, cell->text) : cell->text;
}

static int64_t
value_of(const epp_cell_t *row, const char *column)
{
    const epp_cell_t *cell = epp_cell_named(row, column);

    return cell->text != NULL && *cell->text == '\0' ? 0 : cell->number;
}

/* The grid has steps of 1, 2 or 5 and zeros, in whole units. */
static void
choose_scale(plot_t *plot, const epp_table_t *table)
{
    plot->step = 1;

    for (int i = 0; i < plot->chart->decimals; i++) {
        plot->step *= 10;
    }

    plot->high = plot->step;

    for (size_t i = 0; i < table->n_rows * plot->n_series; i++) {
        int64_t value =
            value_of(table->rows[i / plot->n_series], plot->chart->series[i % plot->n_series]);

        plot->low = value < plot->low ? value : plot->low;
        plot->high = value > plot->high ? value : plot->high;
    }

    for (int i = 0; (plot->high - plot->low - 1) / plot->step >= MAX_STEPS; i++) {
        plot->step = i % 3 == 1 ? plot->step / 2 * 5 : plot->step * 2;
    }

    plot->high = (plot->high + plot->step - 1) / plot->step * plot->step;
    plot->low = (plot->low - plot->step + 1) / plot->step * plot->step;
}

static double
y_of(const plot_t *plot, int64_t value)
{
    return TOP
           + (double) (plot->high - value) * (HEIGHT - TOP - BOTTOM)
                 / (double) (plot->high - plot->low);
}

static void
open_at(const plot_t *plot, const char *element, const char *class, double x, double y)
{
    epp_xml_open(plot->xml, element);
    epp_xml_attribute(plot->xml, "class", class);
    epp_xml_attribute(plot->xml, "x", epp_format(plot->arena, "%.1f", x));
    epp_xml_attribute(plot->xml, "y", epp_format(plot->arena, "%.1f", y));
}

static void
open_box(const plot_t *plot, const char *class, double x, double y, double width, double height)
{
    open_at(plot, "rect", class, x, y);
    epp_xml_attribute(plot->xml, "width", epp_format(plot->arena, "%.1f", width));
    epp_xml_attribute(plot->xml, "height", epp_format(plot->arena, "%.1f", height));
}

static void
render_label(const plot_t *plot, const char *class, double x, double y, const char *text)
{
    open_at(plot, "text", class, x, y);
    epp_xml_text(plot->xml, text);
    epp_xml_close(plot->xml);
}

static const char *
grid_label(const plot_t *plot, int64_t value)
{
    const char *text =
        grouped(plot->arena, epp_money_format(plot->arena, value, plot->chart->decimals));

    return epp_memdup(plot->arena, text, strcspn(text, "."));
}

static void
render_grid(plot_t *plot)
{
    int64_t longest = -plot->low >= plot->high ? plot->low : plot->high;

    plot->left = (double) (strlen(grid_label(plot, longest)) + 2) * CHARACTER;

    for (int64_t value = plot->low; value <= plot->high; value += plot->step) {
        double y = y_of(plot, value);

        open_box(plot, value == 0 ? "axis" : "grid", plot->left, y, plot->width - plot->left, 1);
        epp_xml_close(plot->xml);
        render_label(plot, "y", plot->left - CHARACTER, y + 4, grid_label(plot, value));
    }
}

static void
render_group(const plot_t *plot, const epp_cell_t *row, double middle, double room)
{
    const epp_cell_t *state = epp_cell_named(row, "state");
    double bar = room * 0.8 / (double) plot->n_series;

    bar = bar < MAX_BAR ? bar : MAX_BAR;

    for (size_t i = 0; i < plot->n_series; i++) {
        const char *column = plot->chart->series[i];
        int64_t value = value_of(row, column);
        double top = y_of(plot, value > 0 ? value : 0), foot = y_of(plot, value > 0 ? 0 : value);

        open_box(plot, epp_format(plot->arena, "s%zu %s", i, state != NULL ? state->text : ""),
                 middle + bar * ((double) i - (double) plot->n_series / 2), top, bar * 0.92,
                 foot - top);
        epp_xml_leaf(plot->xml, "title",
                     epp_format(plot->arena, "%s, %s: %s", row->text, column,
                                epp_cell_text(plot->arena, epp_cell_named(row, column))));
        epp_xml_close(plot->xml);
    }
}

static void
render_plot(plot_t *plot, const epp_table_t *table)
{
    epp_xml_open(plot->xml, "svg");
    epp_xml_attribute(plot->xml, "viewBox",
                      epp_format(plot->arena, "0 0 %.0f %d", plot->width, HEIGHT));
    epp_xml_attribute(plot->xml, "role", "img");
    epp_xml_attribute(plot->xml, "aria-label", plot->chart->title);
    choose_scale(plot, table);
    render_grid(plot);

    double room = (plot->width - plot->left) / (double) table->n_rows, free_from = 0;

    for (size_t i = 0; i < table->n_rows; i++) {
        const char *label = table->rows[i]->text;
        double middle = plot->left + room * ((double) i + 0.5);
        double half = (double) strlen(label) * CHARACTER / 2;

        render_group(plot, table->rows[i], middle, room);

        if (middle - half >= free_from && middle + half <= plot->width) {
            render_label(plot, "x", middle, HEIGHT - CHARACTER, label);
            free_from = middle + half + CHARACTER;
        }
    }

    epp_xml_close(plot->xml);
}

void
epp_chart_render(epp_xml_t *xml, const epp_chart_t *chart, const epp_table_t *table)
{
    plot_t plot = {xml, xml->out.arena, chart, .width = chart->wide ? 2 * WIDTH : WIDTH};

    while (chart->series[plot.n_series] != NULL) {
        plot.n_series++;
    }

    epp_xml_open(xml, "figure");
    epp_xml_attribute(xml, "class", chart->wide ? "wide" : "half");
    epp_xml_open(xml, "figcaption");
    epp_xml_leaf(xml, "b", chart->title);

    for (size_t i = 0; i < plot.n_series && plot.n_series > 1; i++) {
        epp_xml_leaf_with(xml, "span", "class", epp_format(plot.arena, "s%zu", i),
                          chart->series[i]);
    }

    epp_xml_close(xml);
    render_plot(&plot, table);
    epp_xml_close(xml);
}

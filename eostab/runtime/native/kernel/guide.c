/* Draws the guide of an axis table: a small inverse table, from which an inversion with no guess takes its first T.
 *
 * For each target and phase it holds t against r and the logarithm of the target's thermal part, at a composition in
 * the middle of the axes. It is small enough to stay in the cache. It affects only the time that an inversion takes. */
#include "internal.h"

#define LANES 1
#include "axis/nodes.h"

/* The guide has a row for every so many nodes of density, since t is nearly linear in r. */
enum { NODES_PER_ROW = 4 };

/* The guide reaches this far below the greatest thermal part, in its logarithm. */
static const double WIDEST_RANGE = 100;

/* ln of the thermal part at each node of T, made to rise so that it has an inverse: the hottest solution. */
static void thermal_logarithms(const Table *table, const Blend *b, int phase, int target, size_t i, double *values) {
    const double rho = exponential(numbers(table, LN_RHO_YE)[i]) / b->mixture.common.ye;
    double least = DBL_MAX;
    for (size_t j = table->T_count; j-- > 0;) {
        Potential p = potential_at_node(table, b, phase, i, j, rho);
        Measure m = measure(target, &p);
        least = lesser(least, greater(m.matter + m.radiation, DBL_MIN));
        values[j] = rough_log(least);
    }
}

static void invert_row(const Table *table, const EvenAxis *axis, const double *values, double *row) {
    const double *t = numbers(table, LN_T);
    size_t j = 0;
    for (int k = 0; k < GUIDE_NODES; k++) {
        double value = axis->first + k * axis->step;
        while (j + 2 < table->T_count && values[j + 1] <= value) j++;
        /* It goes on past the ends of the T axis for a little, so that a kink does not spoil the last cell. */
        double fraction = (value - values[j]) / greater(values[j + 1] - values[j], 1e-9);
        row[k] = clamp(t[j] + fraction * (t[j + 1] - t[j]), t[0] - 1, t[table->T_count - 1] + 1);
    }
}

int eostab_draw_guide(Table *table) {
    const size_t cells = (table->rho_count + NODES_PER_ROW - 2) / NODES_PER_ROW, rows = cells + 1;
    const size_t last = table->rho_count - 1, columns = table->T_count;
    double *guide = eostab_allocate(table, GUIDE, TARGETS * PHASES * rows, GUIDE_NODES * sizeof *guide);
    double *values = malloc(PHASES * rows * columns * sizeof *values);
    size_t middle = 0;
    Blend b;
    for (int a = 0; a < table->axis_count; a++) middle += (size_t)table->axes[a].points / 2 * table->axes[a].stride;
    blend_at(table, middle, NULL, &b);
    table->guide_rows = eostab_even_axis(
        table->r_axis.first, table->r_axis.first + (double)(cells * NODES_PER_ROW) * table->r_axis.step, cells);
    for (int target = 0; guide && values && target < TARGETS; target++) {
        double low = DBL_MAX, high = -DBL_MAX;
        for (size_t row = 0; row < PHASES * rows; row++) {
            size_t i = row % rows * NODES_PER_ROW;
            thermal_logarithms(table, &b, row >= rows, target, i < last ? i : last, values + row * columns);
            low = lesser(low, values[row * columns]);
            high = greater(high, values[(row + 1) * columns - 1]);
        }
        table->guide_axis[target] = eostab_even_axis(greater(low, high - WIDEST_RANGE) - 1, high, GUIDE_NODES - 1);
        for (size_t row = 0; row < PHASES * rows; row++, guide += GUIDE_NODES)
            invert_row(table, &table->guide_axis[target], values + row * columns, guide);
    }
    const int drawn = guide && values;
    free(values);
    return drawn;
}

/* Makes a table from its arrays, with the small indices that speed up a lookup, and answers questions about it. */
#include <stdlib.h>

#define LANES 1
#include "surface.h"

enum { MOST_BUCKETS_PER_CELL = 16, WIDEST_VECTOR = 8 };

static EvenAxis even_axis(double first, double last, size_t cells) {
    EvenAxis axis;
    axis.first = first;
    axis.step = (last - first) / (double)cells;
    axis.inverse_step = (double)cells / (last - first);
    axis.last_cell = (double)cells - 1;
    return axis;
}

static int widest_instructions(void) {
#ifdef HAVE_X86_VECTORS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return EOSTAB_AVX512;
    if (__builtin_cpu_supports("avx2")) return EOSTAB_AVX2;
#endif
    return EOSTAB_PLAIN_C;
}

static int index_temperatures(eostab_table *table) {
    const double *nodes = table->data.ln_T;
    const size_t cells = table->data.T_count - 1;
    double range = nodes[cells] - nodes[0], narrowest = range;
    for (size_t j = 0; j < cells; j++) narrowest = fmin(narrowest, nodes[j + 1] - nodes[j]);
    size_t buckets = (size_t)fmin(range / narrowest, (double)cells * MOST_BUCKETS_PER_CELL) + 1, cell = 0;
    table->bucket_axis = even_axis(nodes[0], nodes[cells], buckets);
    table->buckets = calloc(buckets, 2 * sizeof(double));
    table->T_nodes = calloc(cells + 1, AT_SIZE * sizeof(double));
    if (!table->buckets || !table->T_nodes) return 0;
    for (size_t k = 0; k < buckets; k++) {
        /* Starting a little early allows for rounding in the choice of the bucket. */
        double start = nodes[0] + ((double)k - 1e-6) * table->bucket_axis.step;
        while (cell < cells - 1 && nodes[cell + 1] <= start) cell++;
        table->buckets[2 * k] = (double)cell;
        table->buckets[2 * k + 1] = cell < cells - 1 ? nodes[cell + 1] : HUGE_VAL;
    }
    for (size_t j = 0; j <= cells; j++) {
        table->T_nodes[j * AT_SIZE + AT_T] = exponential(nodes[j]);
        read_background(table, nodes[j], &table->T_nodes[j * AT_SIZE + AT_BACKGROUND]);
    }
    return 1;
}

static int index_composition_axis(const eostab_data *data, CompositionAxis *axis) {
    axis->width = axis->points < MAX_WIDTH ? axis->points : MAX_WIDTH;
    axis->values = calloc((size_t)axis->points, sizeof(double));
    axis->stencils = calloc((size_t)axis->points, STENCIL_SIZE * sizeof(double));
    if (!axis->values || !axis->stencils) return 0;
    for (int k = 0; k < axis->points; k++)
        axis->values[k] = data->mass_fractions[(size_t)k * axis->stride * data->species_count + (size_t)axis->species];
    for (int interval = 0; interval < axis->points - 1; interval++) {
        double *stencil = axis->stencils + (size_t)interval * STENCIL_SIZE;
        const double *nodes = axis->values + (int)clamp(interval - 1, 0, axis->points - axis->width);
        stencil[STENCIL_LOW] = axis->values[interval];
        stencil[STENCIL_HIGH] = axis->values[interval + 1];
        for (int k = 0; k < axis->width; k++) stencil[STENCIL_NODES + k] = nodes[k];
        for (int k = 0; k < MAX_WIDTH; k++)
            stencil[STENCIL_DIVISORS + k] =
                k < axis->width ? lagrange_product(stencil + STENCIL_NODES, axis->width, k, nodes[k]) : 1;
    }
    return 1;
}

static int index_species(eostab_table *table) {
    const eostab_data *data = &table->data;
    size_t stride = data->node_count;
    int terms = 1;
    table->species_count = (int)data->species_count;
    table->species = calloc(data->species_count, sizeof(Species));
    if (!table->species) return 0;
    for (int j = 0; j < table->species_count; j++) {
        Species *species = &table->species[j];
        species->charge = data->charge[j];
        species->mass_number = data->mass_number[j];
        species->ions = 1.0 / species->mass_number;
        species->electrons = (double)species->charge / species->mass_number;
        species->coupling = pow(species->charge, 5.0 / 3) / species->mass_number;
        species->axis = j == table->species_count - 1 && table->axis_count ? BALANCE : FIXED;
        /* Every axis increases, so the first and last nodes hold the extremes, of the balance too. */
        double first = data->mass_fractions[j];
        double last = data->mass_fractions[(data->node_count - 1) * data->species_count + (size_t)j];
        species->least = fmax(0, fmin(first, last));
        species->greatest = fmax(first, last);
        if (data->axis_points[j] < 2) continue;

        species->axis = table->axis_count++;
        CompositionAxis *axis = &table->axes[species->axis];
        axis->species = j;
        axis->points = data->axis_points[j];
        axis->stride = stride /= (size_t)axis->points;
        if (!index_composition_axis(data, axis)) return 0;
        for (int term = terms * axis->width - 1; term >= 0; term--)
            table->term_offsets[term] = table->term_offsets[term / axis->width] + (size_t)(term % axis->width) * stride;
        terms *= axis->width;
    }

    Mixture first;
    memset(&first, 0, sizeof first);
    read_composition(table, data->mass_fractions, 0, 1, &first);
    average_species(table, &first);
    table->ye = first.ye;
    table->melting = first.melting;
    table->mixing = first.mixing;
    return 1;
}

int eostab_assemble(const eostab_data *data, const eostab_table *parent, eostab_table **made) {
    eostab_table *table = calloc(1, sizeof *table);
    if (!table) return EOSTAB_NO_MEMORY;
    table->data = *data;
    table->order = parent ? parent->order : data->default_order;
    table->policy = parent ? parent->policy : EOSTAB_POLICY_ERROR;
    table->instructions = parent ? parent->instructions : widest_instructions();
    table->data.gamma_melt = fmin(data->gamma_melt, 1e100); /* nothing freezes either way, and T_m cannot underflow */
    table->melting_scale = CHARGE_SQUARED * cbrt(4 * PI / (3 * ATOMIC_MASS)) / (BOLTZMANN * table->data.gamma_melt);
    table->rho_min = data->limits[0];
    table->rho_max = data->limits[1];
    table->T_min = data->limits[2];
    table->T_max = data->limits[3];
    table->r_axis = even_axis(data->ln_rho_ye[0], data->ln_rho_ye[data->rho_count - 1], data->rho_count - 1);
    table->background_axis = even_axis(data->background_ln_T[0], data->background_ln_T[data->background_count - 1],
                                       data->background_count - 1);
    size_t cold_count = data->node_count * PHASES * data->rho_count * 3;
    table->cold = calloc(cold_count + WIDEST_VECTOR, sizeof(double));
    if (table->cold) memcpy(table->cold, data->cold, cold_count * sizeof(double));
    if (!table->cold || !index_temperatures(table) || !index_species(table) || !eostab_survey(table, parent)) {
        eostab_free(table);
        return EOSTAB_NO_MEMORY;
    }
    *made = table;
    return EOSTAB_OK;
}

void eostab_free(eostab_table *table) {
    if (!table) return;
    for (int a = 0; a < MAX_AXES; a++) {
        free(table->axes[a].values);
        free(table->axes[a].stencils);
    }
    free(table->species);
    free(table->buckets);
    free(table->T_nodes);
    free(table->cold);
    free(table->isochores);
    free(table->isotherms);
    free(table->guide);
    if (table->release) table->release(table->owner);
    free(table);
}

int eostab_set_interpolation(eostab_table *table, int interpolation) {
    if (!table || (interpolation != EOSTAB_BICUBIC && interpolation != EOSTAB_BIQUINTIC)) return EOSTAB_BAD_ARGUMENT;
    table->order = interpolation;
    return EOSTAB_OK;
}

int eostab_set_policy(eostab_table *table, int policy) {
    if (!table || policy < EOSTAB_POLICY_ERROR || policy > EOSTAB_POLICY_NAN) return EOSTAB_BAD_ARGUMENT;
    table->policy = policy;
    return EOSTAB_OK;
}

int eostab_limit_instructions(eostab_table *table, int instructions) {
    if (!table || instructions < EOSTAB_PLAIN_C || instructions > EOSTAB_AVX512) return EOSTAB_BAD_ARGUMENT;
    table->instructions = instructions < widest_instructions() ? instructions : widest_instructions();
    return EOSTAB_OK;
}

int eostab_get_interpolation(const eostab_table *table) { return table ? table->order : -1; }
int eostab_get_policy(const eostab_table *table) { return table ? table->policy : -1; }
int eostab_get_instructions(const eostab_table *table) { return table ? table->instructions : -1; }
int eostab_species_count(const eostab_table *table) { return table ? table->species_count : -1; }

int eostab_species_index(const eostab_table *table, int charge, int mass_number) {
    for (int j = 0; j < eostab_species_count(table); j++)
        if (table->species[j].charge == charge && table->species[j].mass_number == mass_number) return j;
    return -1;
}

int eostab_species(const eostab_table *table, int index, int *charge, int *mass_number, double *least,
                   double *greatest) {
    if (index < 0 || index >= eostab_species_count(table)) return EOSTAB_BAD_ARGUMENT;
    if (charge) *charge = table->species[index].charge;
    if (mass_number) *mass_number = table->species[index].mass_number;
    if (least) *least = table->species[index].least;
    if (greatest) *greatest = table->species[index].greatest;
    return EOSTAB_OK;
}

int eostab_limits(const eostab_table *table, double *rho_min, double *rho_max, double *T_min, double *T_max) {
    if (!table) return EOSTAB_BAD_ARGUMENT;
    if (rho_min) *rho_min = table->rho_min;
    if (rho_max) *rho_max = table->rho_max;
    if (T_min) *T_min = table->T_min;
    if (T_max) *T_max = table->T_max;
    return EOSTAB_OK;
}

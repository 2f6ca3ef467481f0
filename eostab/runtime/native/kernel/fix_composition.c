/* Makes a table of one composition from a table of many, by summing its surfaces once. */
#include "internal.h"

#define LANES 1
#include "axis/flags.h"
#include "species/potential.h"

enum { SUM_BLOCK = 1024 }; /* numbers summed at a time, so that they stay in the cache */

static int sum_axis_array(const Table *table, const AxisMixture *mixture, int array, size_t size, Table *fixed) {
    double *sum = eostab_allocate(fixed, array, size + WIDEST_STRIP, sizeof(double));
    const double *first = numbers(table, array) + (size_t)mixture->first * size;
    if (sum && mixture->terms == 1) memcpy(sum, first, size * sizeof *sum);
    for (size_t start = 0; sum && mixture->terms > 1 && start < size; start += SUM_BLOCK) {
        size_t end = start + SUM_BLOCK < size ? start + SUM_BLOCK : size;
        for (int term = 0; term < mixture->terms; term++) {
            const double *node = first + table->term_offsets[term] * size, weight = mixture->weights[term];
            for (size_t k = start; k < end; k++) sum[k] += weight * node[k];
        }
    }
    return sum != NULL;
}

static int blend_flag_array(const Table *table, const AxisMixture *mixture, int array, size_t places, Table *fixed) {
    const size_t first = (size_t)mixture->first * places;
    const uint16_t *node_flags = array_at(table, array);
    uint16_t *flags = eostab_allocate(fixed, array, places, sizeof *flags);
    for (size_t k = 0; flags && k < places; k++)
        flags[k] =
            mixture->terms == 1 ? node_flags[first + k] : (uint16_t)blend_flags(table, array, mixture, 0, first + k);
    return flags != NULL;
}

static int blend_fields(const Table *table, const AxisMixture *mixture, size_t places, Table *fixed) {
    const size_t count = places * FIELDS_PER_NODE * FIELD_SIZE;
    float *fields = eostab_allocate(fixed, FIELDS, count, sizeof *fields);
    for (size_t k = 0; fields && k < count; k++) fields[k] = blend_field(table, mixture, 0, k);
    return fields && blend_flag_array(table, mixture, HIGH_FLAGS, places, fixed);
}

static int fix_axis_table(const Table *table, const AxisMixture *mixture, double *x, Table *fixed) {
    const size_t rows = table->phases * table->rho_count, places = rows * table->T_count;
    if (!blend_flag_array(table, mixture, NODE_FLAGS, places, fixed) ||
        !sum_axis_array(table, mixture, COLD, rows * 3, fixed) ||
        !sum_axis_array(table, mixture, THERMAL, places * NODE_SIZE, fixed) ||
        (is_in_equilibrium(table) && !blend_fields(table, mixture, places, fixed)))
        return 0;
    for (int j = 0; j < table->species_count; j++) x[j] = fraction_of(species_list(table) + j, mixture);
    for (int array = AXIS_VALUES; array < AXIS_STENCILS + MAX_AXES; array++) eostab_borrow(fixed, array, NULL, 0);
    fixed->axis_count = 0;
    fixed->node_count = 1;
    fixed->ye = mixture->common.ye;
    fixed->particles = mixture->common.particles;
    fixed->first_gamma_melt = mixture->common.gamma_melt;
    fixed->melting = mixture->common.melting;
    fixed->mixing = mixture->common.mixing;
    return eostab_draw_guide(fixed);
}

/* Each nuclide has `quads` times four coefficients in a cell. */
INLINE int sum_ion_array(const Table *table, const Terms *terms, int array, const int quads, Table *fixed) {
    const size_t width = (size_t)quads * QUAD, cell = table->ions.surface_count * width;
    const size_t cells = table->arrays[array].bytes / sizeof(double) / cell;
    double *sums = eostab_allocate(fixed, array, cells, width * sizeof *sums);
    for (size_t n = 0; sums && n < cells; n++) {
        Quad sum[ION_PATCH / QUAD];
        sum_terms(terms, numbers(table, array) + n * cell, quads, sum);
        for (int q = 0; q < quads; q++)
            store_quad(sums + n * width + q * QUAD, quad_product(four_of(terms->scale), sum[q]));
    }
    return sums != NULL;
}

static int fix_species_table(const Table *table, IonMixture *mixture, const double *given, double *x, Table *fixed) {
    IonMeans *means = eostab_allocate(fixed, FIXED_MEANS, 1, sizeof *means);
    double sum = 0;
    if (!means) return 0;
    *means = mixture->means;
    for (int j = 0; j < table->species_count; j++) sum += fmax(given[j], 0);
    for (int j = 0; j < table->species_count; j++) x[j] = fmax(given[j], 0) / sum;
    fixed->any_mixture = 0;
    fixed->ions.surface_count = 1;
    for (int surface = 0; surface < SURFACES; surface++)
        if (!sum_ion_array(table, &mixture->terms, ION_PATCHES + surface, ION_PATCH / QUAD, fixed)) return 0;
    return sum_ion_array(table, &mixture->terms, ION_COLD, ORDER / QUAD, fixed);
}

/* `fixed` starts as a twin of `table`. */
static int fix_twin(const Table *table, const Composition *given, Table *fixed) {
    const size_t count = (size_t)table->species_count;
    AxisMixture on_axes;
    IonMixture of_ions;
    /* The strict rules apply to the composition, whatever the table's policy. */
    fixed->policy = EOSTAB_POLICY_ERROR;
    if (table->has_ions)
        read_ion_mixture(fixed, given, 1, &of_ions);
    else
        read_axis_mixture(fixed, given, &on_axes);
    fixed->policy = table->policy;
    int status = (int)(table->has_ions ? of_ions.means.common.status : on_axes.common.status);
    if (status != EOSTAB_OK) return status;
    if (table->has_ions && !table->any_mixture) return eostab_own_arrays(fixed) ? EOSTAB_OK : EOSTAB_NO_MEMORY;

    double *x = eostab_allocate(fixed, FRACTIONS, count, sizeof *x);
    Species *species = eostab_allocate(fixed, SPECIES_LIST, count, sizeof *species);
    if (!x || !species) return EOSTAB_NO_MEMORY;
    if (table->has_ions ? !fix_species_table(table, &of_ions, given->x, x, fixed)
                        : !fix_axis_table(table, &on_axes, x, fixed))
        return EOSTAB_NO_MEMORY;
    for (size_t j = 0; j < count; j++) {
        species[j] = species_list(table)[j];
        species[j].axis = FIXED;
        species[j].least = species[j].greatest = x[j];
    }
    return eostab_own_arrays(fixed) ? EOSTAB_OK : EOSTAB_NO_MEMORY;
}

int eostab_fix_composition(const eostab_table *handle, const double *composition, eostab_table **fixed) {
    const Composition given = of_fractions(composition, 0, 1);
    if (fixed) *fixed = NULL;
    if (!fixed || check_form(table_of(handle), &given) != EOSTAB_OK) return EOSTAB_BAD_ARGUMENT;
    Table *twin = eostab_borrow_table(table_of(handle));
    int status = twin ? fix_twin(table_of(handle), &given, twin) : EOSTAB_NO_MEMORY;
    if (status == EOSTAB_OK)
        *fixed = (eostab_table *)(void *)twin;
    else
        eostab_free_table(twin);
    return status;
}

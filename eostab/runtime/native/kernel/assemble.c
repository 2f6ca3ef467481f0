/* Makes a table from arrays that have been checked, with the small indices that speed up a lookup. */
#include "internal.h"

#define LANES 1
#include "axis/surface.h"

enum { MOST_BUCKETS_PER_CELL = 16 };

/* A file of format 2 does not record its guard. It means these values for good, whatever new tables are built with. */
static const Guard GUARD_OF_FORMAT_2 = {.cold_onset = 0.5,
                                        .latest_onset = 0.985,
                                        .cap_share = 0.6,
                                        .widest_cap = 0.12,
                                        .hot_onset = 0.3,
                                        .hot_cap = 0.9,
                                        .thin_r_s = 0.45,
                                        .thin_width = 0.5,
                                        .latent_kept = 0.06,
                                        .latent_least = 0.02,
                                        .latent_margin = 0.3,
                                        .edge_clearance = 0.4,
                                        .smooth_maximum = 12,
                                        .bounded_allowance = 1.1,
                                        .fade_entropy = 2,
                                        .dense_heat = 0,
                                        .dense_latent = 0.5,
                                        .dense_r_s = 1.39e-3,
                                        .weak_share = 0.01};

EvenAxis eostab_even_axis(double first, double last, size_t cells) {
    EvenAxis axis;
    axis.first = first;
    axis.step = (last - first) / (double)cells;
    axis.inverse_step = (double)cells / (last - first);
    axis.last_cell = (double)cells - 1;
    return axis;
}

static EvenAxis axis_through(const double *nodes, size_t count) {
    return eostab_even_axis(nodes[0], nodes[count - 1], count - 1);
}

static void borrow_numbers(Table *table, int array, const double *start, size_t count) {
    eostab_borrow(table, array, start, count * sizeof *start);
}

static int copy_padded(Table *table, int array, const double *start, size_t count) {
    double *copy = eostab_allocate(table, array, count + WIDEST_STRIP, sizeof *copy);
    return copy && memcpy(copy, start, count * sizeof *copy);
}

/* The T axis is not even, so a lookup finds its cell through even buckets. */
static int index_temperatures(Table *table) {
    const double *nodes = numbers(table, LN_T);
    const size_t cells = table->T_count - 1;
    double range = nodes[cells] - nodes[0], narrowest = range;
    for (size_t j = 0; j < cells; j++) narrowest = fmin(narrowest, nodes[j + 1] - nodes[j]);
    size_t count = (size_t)fmin(range / narrowest, (double)cells * MOST_BUCKETS_PER_CELL) + 1, cell = 0;
    table->bucket_axis = eostab_even_axis(nodes[0], nodes[cells], count);
    double *buckets = eostab_allocate(table, T_BUCKETS, count, 2 * sizeof(double));
    double *at_nodes = eostab_allocate(table, T_NODES, cells + 1, AT_SIZE * sizeof(double));
    if (!buckets || !at_nodes) return 0;
    for (size_t k = 0; k < count; k++) {
        /* Starting a little early allows for rounding in the choice of the bucket. */
        double start = nodes[0] + ((double)k - 1e-6) * table->bucket_axis.step;
        while (cell < cells - 1 && nodes[cell + 1] <= start) cell++;
        buckets[2 * k] = (double)cell;
        buckets[2 * k + 1] = cell < cells - 1 ? nodes[cell + 1] : HUGE_VAL;
    }
    for (size_t j = 0; j <= cells; j++) {
        at_nodes[j * AT_SIZE + AT_T] = exponential(nodes[j]);
        read_background(table, nodes[j], &at_nodes[j * AT_SIZE + AT_BACKGROUND]);
    }
    return 1;
}

static Species describe_species(int charge, int mass_number, double mass) {
    Species species;
    memset(&species, 0, sizeof species);
    species.charge = charge;
    species.mass_number = mass_number;
    species.mass = mass;
    species.ions = 1 / mass;
    species.electrons = charge / mass;
    species.coupling = pow(charge, 5.0 / 3) / mass;
    species.greatest = 1;
    species.axis = FIXED;
    return species;
}

static int index_composition_axis(Table *table, const eostab_data *data, int a) {
    CompositionAxis *axis = &table->axes[a];
    axis->width = axis->points < MAX_WIDTH ? axis->points : MAX_WIDTH;
    double *values = eostab_allocate(table, AXIS_VALUES + a, (size_t)axis->points, sizeof(double));
    double *stencils = eostab_allocate(table, AXIS_STENCILS + a, (size_t)axis->points, STENCIL_SIZE * sizeof(double));
    if (!values || !stencils) return 0;
    for (int k = 0; k < axis->points; k++)
        values[k] = data->mass_fractions[(size_t)k * axis->stride * data->species_count + (size_t)axis->species];
    for (int interval = 0; interval < axis->points - 1; interval++) {
        double *stencil = stencils + (size_t)interval * STENCIL_SIZE;
        const double *nodes = values + (int)clamp(interval - 1, 0, axis->points - axis->width);
        stencil[STENCIL_LOW] = values[interval];
        stencil[STENCIL_HIGH] = values[interval + 1];
        for (int k = 0; k < axis->width; k++) stencil[STENCIL_NODES + k] = nodes[k];
        for (int k = 0; k < MAX_WIDTH; k++)
            stencil[STENCIL_DIVISORS + k] =
                k < axis->width ? lagrange_product(stencil + STENCIL_NODES, axis->width, k, nodes[k]) : 1;
    }
    return 1;
}

static int add_composition_nodes(Table *table, const eostab_data *data, Species *species) {
    table->phases = format_3(data)->fields ? 1 : PHASES;
    const size_t rows = data->node_count * table->phases * data->rho_count, places = rows * data->T_count;
    size_t stride = table->node_count = data->node_count;
    int terms = 1;
    borrow_numbers(table, FRACTIONS, data->mass_fractions, data->node_count * data->species_count);
    borrow_numbers(table, THERMAL, data->thermal, places * NODE_SIZE);
    eostab_borrow(table, NODE_FLAGS, data->node_flags, places * sizeof *data->node_flags);
    if (format_3(data)->fields) {
        eostab_borrow(table, FIELDS, format_3(data)->fields, places * FIELDS_PER_NODE * FIELD_SIZE * sizeof(float));
        eostab_borrow(table, HIGH_FLAGS, format_3(data)->high_flags, places * sizeof *format_3(data)->high_flags);
    }
    for (int j = 0; j < table->species_count; j++) {
        if (j == table->species_count - 1 && table->axis_count) species[j].axis = BALANCE;
        /* Every axis increases, so the first and last nodes hold the extremes, of the balance too. */
        double first = data->mass_fractions[j];
        double last = data->mass_fractions[(data->node_count - 1) * data->species_count + (size_t)j];
        species[j].least = fmax(0, fmin(first, last));
        species[j].greatest = fmax(first, last);
        if (data->axis_points[j] < 2) continue;

        species[j].axis = table->axis_count++;
        CompositionAxis *axis = &table->axes[species[j].axis];
        axis->species = j;
        axis->points = data->axis_points[j];
        axis->stride = stride /= (size_t)axis->points;
        if (!index_composition_axis(table, data, species[j].axis)) return 0;
        for (int term = terms * axis->width - 1; term >= 0; term--)
            table->term_offsets[term] = table->term_offsets[term / axis->width] + (size_t)(term % axis->width) * stride;
        terms *= axis->width;
    }

    AxisMixture first;
    const Composition first_node = of_fractions(data->mass_fractions, 0, 1);
    memset(&first, 0, sizeof first);
    begin_mixture(table, &first.common);
    read_composition(table, &first_node, &first);
    average_species(table, &first);
    table->ye = first.common.ye;
    table->particles = first.common.particles;
    table->first_gamma_melt = first.common.gamma_melt;
    table->melting = first.common.melting;
    table->mixing = first.common.mixing;
    return copy_padded(table, COLD, data->cold, rows * 3) && eostab_draw_guide(table);
}

static int tabulate_elementary(Table *table) {
    Elementary *e = eostab_allocate(table, ELEMENTARY, 1, sizeof *e);
    for (uint64_t j = 0; e && j < 128; j++) {
        e->inverse[j] = 1 / (1 + ((double)j + 0.5) / 128);
        e->logarithm[j] = -logarithm(e->inverse[j]);
        e->power[j] = to_bits(exponential((double)j * (LN_TWO / 128))) - (j << 45);
    }
    return e != NULL;
}

static int add_ions(Table *table, const eostab_data *data, const eostab_electron_data *electrons,
                    const eostab_ion_data *nodes) {
    Ions *ions = &table->ions;
    const Guard *guard = &table->guard;
    table->has_ions = table->any_mixture = 1;
    table->guard = GUARD_OF_FORMAT_2;
    if (format_3(data)->guard) memcpy(&table->guard, format_3(data)->guard, sizeof table->guard);
    ions->solid_parts = (int)nodes->solid_part_count;
    ions->ln_quantum_limit = log(nodes->quantum_limit);
    ions->anharmonic_cubic = nodes->anharmonic_cubic;
    ions->mixing_correction = nodes->mixing_correction;
    ions->stabilize = nodes->stabilize;
    ions->binding_allowance = nodes->anharmonic_cubic == 0 ? guard->bounded_allowance : 1;
    ions->thin_below = 3 * (LN_R_S - log(guard->thin_r_s + SWITCH_ONSET * guard->thin_width));
    ions->least_rho_ye = exp(data->ln_rho_ye[0] - 1e-12);
    ions->greatest_rho_ye = exp(data->ln_rho_ye[data->rho_count - 1] + 1e-12);
    return tabulate_elementary(table) && eostab_list_nuclides(table) &&
           eostab_make_patches(table, data, electrons, nodes);
}

Table *eostab_assemble(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions) {
    const size_t plane = data->rho_count * data->T_count * NODE_SIZE;
    Table *table = calloc(1, sizeof *table);
    if (!table) return NULL;
    table->order = data->default_order;
    table->policy = EOSTAB_POLICY_ERROR;
    table->instructions = eostab_widest_instructions();
    table->species_count = (int)data->species_count;
    table->rho_count = data->rho_count;
    table->T_count = data->T_count;
    table->gamma_melt = fmin(data->gamma_melt, NEVER_FREEZES);
    table->melting_offset = LN_GAMMA_E - log(table->gamma_melt);
    table->melting_rise = format_3(data)->melting_rise;
    /* Doubles in t cannot resolve a narrower band than this. */
    table->melting_width = format_3(data)->melting_width > 1e-13 ? format_3(data)->melting_width : 0;
    table->rho_min = data->limits[0];
    table->rho_max = data->limits[1];
    table->T_min = data->limits[2];
    table->T_max = data->limits[3];
    table->r_axis = axis_through(data->ln_rho_ye, data->rho_count);
    table->background_axis = axis_through(data->background_ln_T, data->background_count);
    borrow_numbers(table, LN_RHO_YE, data->ln_rho_ye, data->rho_count);
    borrow_numbers(table, LN_T, data->ln_T, data->T_count);
    borrow_numbers(table, BACKGROUND, data->background, data->background_count * 3);
    borrow_numbers(table, ETA, data->eta, plane);
    if (electrons) {
        table->photon_constant = electrons->photon_constant;
        borrow_numbers(table, ELECTRON_COLD, electrons->cold, data->rho_count * 3);
        if (!ions) borrow_numbers(table, ELECTRON_THERMAL, electrons->thermal, plane);
        borrow_numbers(table, LEPTONS, electrons->leptons, plane);
    }
    Species *species = eostab_allocate(table, SPECIES_LIST, data->species_count, sizeof *species);
    for (int j = 0; species && j < table->species_count; j++)
        species[j] = describe_species(data->charge[j], data->mass_number[j], mass_of(data, (size_t)j));
    if (species && index_temperatures(table) &&
        (ions ? add_ions(table, data, electrons, ions) : add_composition_nodes(table, data, species)) &&
        eostab_survey(table))
        return table;
    eostab_free_table(table);
    return NULL;
}

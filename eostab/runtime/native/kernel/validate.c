/* The checks that let every lookup trust a table's arrays. */
#include "internal.h"

/* Together these keep every sum in a lookup finite. */
static const double LARGEST_LOGARITHM = 75, LARGEST_VALUE = 1e110;

static const double AXIS_ROUNDING = 1e-9;

/* Far beyond any real table. They keep counts within an int, and a search through the species short. */
enum { MOST_NODES = 100000000, MOST_SPECIES = 1000000, HEAVIEST_NUCLIDE = 1000 };

static int all_within(const double *values, size_t count, double bound) {
    int within = 1;
    for (size_t k = 0; k < count; k++) within &= islessequal(fabs(values[k]), bound);
    return within;
}

static int is_axis(const double *nodes, size_t count, int even) {
    if (!all_within(nodes, count, LARGEST_LOGARITHM)) return 0;
    double step = (nodes[count - 1] - nodes[0]) / (double)(count - 1);
    for (size_t k = 1; k < count; k++) {
        if (nodes[k] - nodes[k - 1] < AXIS_ROUNDING) return 0;
        if (even && fabs(nodes[k] - nodes[0] - (double)k * step) > AXIS_ROUNDING) return 0;
    }
    return 1;
}

static int covers(const double *nodes, size_t count, double low, double high) {
    return nodes[0] <= log(low) + AXIS_ROUNDING && nodes[count - 1] >= log(high) - AXIS_ROUNDING;
}

/* Indices are computed in doubles, which must hold them exactly. */
static int is_too_large(double surfaces, size_t rows, size_t columns) {
    double bytes = surfaces * (double)rows * (double)columns * NODE_SIZE * sizeof(double);
    return bytes > 1e15 || bytes > (double)SIZE_MAX / 2 || rows > MOST_NODES || columns > MOST_NODES;
}

static const char *fault_in_sizes(const eostab_data *d, int has_nodes) {
    if (d->species_count < 1 || (has_nodes && d->node_count < 1)) return "it has no species or no composition";
    if (d->rho_count < 2 || d->T_count < 2 || d->background_count < 2) return "an axis has fewer than two nodes";
    if (is_too_large(has_nodes ? (double)d->node_count * PHASES : 1, d->rho_count, d->T_count) ||
        d->species_count > MOST_SPECIES || (has_nodes && d->node_count > MOST_NODES) ||
        d->background_count > MOST_NODES)
        return "it is too large";
    return NULL;
}

static const char *fault_in_species(const eostab_data *d) {
    double nodes = 1;
    int axes = 0;
    for (size_t j = 0; j < d->species_count; j++) {
        if (d->charge[j] < 1 || d->mass_number[j] < d->charge[j]) return "a species has an impossible charge or mass";
        if (d->axis_points[j] < 0) return "axis_points is negative";
        if (d->axis_points[j] > 1 && ++axes > MAX_AXES) return "it has more than three composition axes";
        if (d->axis_points[j] > 1) nodes *= d->axis_points[j];
    }
    if (!format_3(d)->fields && d->axis_points[d->species_count - 1] > 1)
        return "it has composition axes but no balance species";
    return nodes == (double)d->node_count ? NULL : "the composition nodes do not match axis_points";
}

static const char *fault_in_nodes(const eostab_data *d) {
    const size_t count = d->species_count;
    if (!all_within(d->mass_fractions, d->node_count * count, 2)) return "a mass fraction is not between 0 and 1";
    for (size_t node = 0; node < d->node_count; node++) {
        const double *x = d->mass_fractions + node * count;
        double sum = 0, ye = 0;
        size_t stride = d->node_count;
        for (size_t j = 0; j < count; j++) {
            size_t points = d->axis_points[j] > 1 ? (size_t)d->axis_points[j] : 1;
            stride /= points;
            size_t step = node / stride % points;
            const double *on_axis = d->mass_fractions + step * stride * count + j;
            if (x[j] < -FRACTION_ROUNDING) return "a mass fraction is not between 0 and 1";
            if (j < count - 1 && fabs(x[j] - *on_axis) > FRACTION_ROUNDING)
                return "the composition nodes are not the product of their axes";
            if (step > 0 && *on_axis - *(on_axis - stride * count) < 1e-14)
                return "a composition axis does not increase";
            sum += x[j];
            ye += x[j] * d->charge[j] / mass_of(d, j);
        }
        if (format_3(d)->fields ? !(0 < ye && ye <= 1) : fabs(sum - 1) > SUM_TOLERANCE)
            return format_3(d)->fields ? "a node's Y_e is not between 0 and 1"
                                       : "the mass fractions of a node do not sum to 1";
        if (!covers(d->ln_rho_ye, d->rho_count, d->limits[0] * ye, d->limits[1] * ye))
            return "ln_rho_ye does not cover the limits";
    }
    return NULL;
}

static const char *fault_in_axes(const eostab_data *d) {
    const double *limits = d->limits;
    if (!all_within(limits, 4, DBL_MAX) ||
        !(0 < limits[0] && limits[0] <= limits[1] && 0 < limits[2] && limits[2] <= limits[3]))
        return "the limits are not two positive ranges";
    if (!is_axis(d->ln_rho_ye, d->rho_count, 1)) return "ln_rho_ye does not increase evenly";
    if (!is_axis(d->ln_T, d->T_count, 0)) return "ln_T does not increase";
    if (!is_axis(d->background_ln_T, d->background_count, 1)) return "background_ln_T does not increase evenly";
    if (!covers(d->ln_T, d->T_count, limits[2], limits[3])) return "ln_T does not cover the limits";
    if (!covers(d->background_ln_T, d->background_count, limits[2], limits[3]))
        return "background_ln_T does not cover the limits";
    return NULL;
}

static const char *fault_in_values(const eostab_data *d, const eostab_electron_data *e) {
    const size_t plane = d->rho_count * d->T_count * NODE_SIZE;
    if (!(isgreaterequal(d->gamma_melt, 1e-30) && d->gamma_melt <= DBL_MAX))
        return "gamma_melt is not a positive number";
    if (!(all_within(&format_3(d)->melting_rise, 1, 1e6) && format_3(d)->melting_rise >= 0))
        return "melting_rise is negative or huge";
    if (!(islessequal(format_3(d)->melting_width, 0.5) && format_3(d)->melting_width >= 0))
        return "melting_width is not from 0 to 0.5";
    for (size_t j = 0; format_3(d)->mass && j < d->species_count; j++)
        if (!isless(fabs(format_3(d)->mass[j] - d->mass_number[j]), 0.5)) return "a mass is far from its mass number";
    if (d->default_order != EOSTAB_BICUBIC && d->default_order != EOSTAB_BIQUINTIC)
        return "default_order is not 3 or 5";
    if (!all_within(d->background, d->background_count * 3, LARGEST_VALUE))
        return "background is not finite, or is huge";
    if (!all_within(d->eta, plane, LARGEST_VALUE)) return "eta is not finite, or is huge";
    if (e && !(all_within(&e->photon_constant, 1, 1) && (e->photon_constant == 0 || e->photon_constant > 1e-30)))
        return "photon_constant is not a radiation constant";
    if (e && !(all_within(e->cold, d->rho_count * 3, LARGEST_VALUE) && all_within(e->thermal, plane, LARGEST_VALUE) &&
               all_within(e->leptons, plane, LARGEST_VALUE)))
        return "a surface of the electrons is not finite, or is huge";
    return NULL;
}

static const char *fault_in_equilibrium(const eostab_data *d) {
    const size_t count = d->node_count * d->rho_count * d->T_count * FIELDS_PER_NODE * FIELD_SIZE;
    int within = 1;
    if (d->species_count != 1 || d->charge[0] != 1 || mass_of(d, 0) != 1)
        return "the species of a table in equilibrium is not the proton";
    if (d->gamma_melt < NEVER_FREEZES) return "a table in equilibrium has a melting line";
    for (size_t k = 0; k < count; k++) within &= islessequal(fabsf(format_3(d)->fields[k]), 1e30f);
    return within ? NULL : "a field is not finite, or is huge";
}

static const char *fault_in_axis_table(const eostab_data *d) {
    const size_t rows = d->node_count * (format_3(d)->fields ? 1 : PHASES) * d->rho_count;
    const char *fault = format_3(d)->fields ? fault_in_equilibrium(d) : NULL;
    if (!fault) fault = fault_in_species(d);
    if (!fault) fault = fault_in_nodes(d);
    if (fault) return fault;
    if (!all_within(d->cold, rows * 3, LARGEST_VALUE)) return "cold is not finite, or is huge";
    if (!all_within(d->thermal, rows * d->T_count * NODE_SIZE, LARGEST_VALUE))
        return "thermal is not finite, or is huge";
    return NULL;
}

static int is_guard(const double *parameters) {
    Guard g;
    memcpy(&g, parameters, sizeof g);
    for (size_t k = 0; k < sizeof g / sizeof *parameters; k++) {
        const double least = k * sizeof *parameters == offsetof(Guard, dense_heat) ? 0 : 1e-4;
        if (!(isgreaterequal(parameters[k], least) && parameters[k] <= 100)) return 0;
    }
    return g.cold_onset <= g.latest_onset && g.latest_onset < 1 && g.hot_onset < g.hot_cap &&
           g.latent_least < g.latent_kept && g.smooth_maximum >= 1;
}

static const char *fault_in_ion_layout(const eostab_data *d, const eostab_ion_data *i) {
    if (i->cold_count < 2 || i->rho_count < 2 || i->liquid_T_count < 2 || i->solid_T_count < 2)
        return "an axis of the ions has fewer than two nodes";
    if (i->solid_part_count < 1 || i->solid_part_count > HARMONIC) return "solid does not have 1 to 3 parts";
    if (i->nuclide_count < 1 || i->nuclide_count > d->species_count) return "the nuclides do not match the species";
    if (d->species_count > MOST_SPECIES_IN_MIXTURE - QUAD || is_too_large((double)i->nuclide_count, i->cold_count, 1) ||
        is_too_large((double)i->nuclide_count, i->rho_count, i->liquid_T_count) ||
        is_too_large((double)(i->nuclide_count * i->solid_part_count), i->rho_count, i->solid_T_count))
        return "it is too large";
    if (!is_axis(i->cold_ln_rho_ye, i->cold_count, 1) || !is_axis(i->ln_rho_ye, i->rho_count, 1) ||
        !is_axis(i->liquid_ln_T, i->liquid_T_count, 1) || !is_axis(i->solid_ln_T, i->solid_T_count, 1))
        return "an axis of the ions does not increase evenly";
    if (!(all_within(&i->quantum_limit, 1, DBL_MAX) && i->quantum_limit > 0 &&
          all_within(&i->anharmonic_cubic, 1, 1e30) && i->anharmonic_cubic >= 0) ||
        (i->mixing_correction & ~1) || (i->stabilize & ~1))
        return "a setting of the ions is impossible";
    if (format_3(d)->guard && !is_guard(format_3(d)->guard)) return "a parameter of the guard is impossible";
    return d->gamma_melt >= 1 ? NULL : "gamma_melt is under 1";
}

static const char *fault_in_nuclides(const eostab_data *d, const eostab_ion_data *ions, double *heaviest) {
    size_t nuclides = 0;
    for (size_t j = 0; j < d->species_count; j++) {
        const int32_t Z = d->charge[j], A = d->mass_number[j];
        size_t first = 0;
        if (Z < 0 || A < Z || A > HEAVIEST_NUCLIDE || (Z == 0 && A != 1))
            return "a species has an impossible charge or mass";
        if (Z == 0) continue;
        while (d->charge[first] != Z || d->mass_number[first] != A) first++;
        nuclides += first == j;
        *heaviest = fmax(*heaviest, Z);
        if (!covers(d->ln_rho_ye, d->rho_count, d->limits[0] * Z / mass_of(d, j), d->limits[1] * Z / mass_of(d, j)))
            return "ln_rho_ye does not cover the limits";
    }
    return nuclides == ions->nuclide_count ? NULL : "the nuclides do not match the species";
}

static const char *fault_in_ion_ranges(const eostab_data *d, const eostab_ion_data *i, double heaviest) {
    const double thinnest = exp(d->ln_rho_ye[0]), densest = exp(d->ln_rho_ye[d->rho_count - 1]);
    const double melting = COULOMB_TEMPERATURE * cbrt(densest) * pow(heaviest, 5.0 / 3) / d->gamma_melt;
    if (!covers(i->ln_rho_ye, i->rho_count, thinnest, densest) ||
        !covers(i->cold_ln_rho_ye, i->cold_count, thinnest, densest))
        return "the ions' densities do not cover ln_rho_ye";
    if (i->stabilize && !covers(i->cold_ln_rho_ye, i->cold_count, 10, 10 * (pow(heaviest, 3) + 10)))
        return "cold_ln_rho_ye does not reach the edge of the ionised domain";
    if (!covers(i->liquid_ln_T, i->liquid_T_count, d->limits[2], fmax(d->limits[3], melting)))
        return "liquid_ln_T does not cover the limits and the melting line";
    if (melting >= d->limits[2] && !covers(i->solid_ln_T, i->solid_T_count, d->limits[2], melting))
        return "solid_ln_T does not reach the melting line";
    return NULL;
}

static const char *fault_in_species_table(const eostab_data *d, const eostab_ion_data *i) {
    /* The guard squares these, and multiplies them by T. */
    const double largest = 1e70;
    double heaviest = 0;
    const char *fault = fault_in_ion_layout(d, i);
    if (!fault) fault = fault_in_nuclides(d, i, &heaviest);
    if (!fault) fault = fault_in_ion_ranges(d, i, heaviest);
    if (fault) return fault;
    const size_t row = i->rho_count * i->nuclide_count * NODE_SIZE;
    if (!all_within(i->cold, i->cold_count * i->nuclide_count * 3, largest) ||
        !all_within(i->liquid, row * i->liquid_T_count, largest) ||
        !all_within(i->solid, row * i->solid_T_count * i->solid_part_count, largest))
        return "a surface of the ions is not finite, or is huge";
    return NULL;
}

const char *eostab_find_fault(const eostab_data *data, const eostab_electron_data *electrons,
                              const eostab_ion_data *ions) {
    const char *fault = fault_in_sizes(data, !ions);
    if (!fault) fault = fault_in_axes(data);
    if (!fault) fault = fault_in_values(data, electrons);
    if (fault) return fault;
    return ions ? fault_in_species_table(data, ions) : fault_in_axis_table(data);
}

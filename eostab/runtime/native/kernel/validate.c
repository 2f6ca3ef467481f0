/* The checks that let every lookup trust a table's arrays. */
#include <float.h>
#include <math.h>

#include "internal.h"

/* Together these keep every sum in a lookup finite. */
#define LARGEST_LOGARITHM 75
#define LARGEST_VALUE 1e110

#define AXIS_ROUNDING 1e-9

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

static const char *fault_in_sizes(const eostab_data *d) {
    if (d->species_count < 1 || d->node_count < 1) return "it has no species or no composition";
    if (d->rho_count < 2 || d->T_count < 2 || d->background_count < 2) return "an axis has fewer than two nodes";
    /* Indices are computed in doubles, which must hold them exactly. */
    double bytes =
        (double)d->node_count * PHASES * (double)d->rho_count * (double)d->T_count * NODE_SIZE * sizeof(double);
    if (bytes > 1e15 || bytes > (double)SIZE_MAX / 2 || d->species_count > 1000000 || d->node_count > 100000000 ||
        d->rho_count > 100000000 || d->T_count > 100000000 || d->background_count > 100000000)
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
    if (d->axis_points[d->species_count - 1] > 1) return "it has composition axes but no balance species";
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
            ye += x[j] * d->charge[j] / d->mass_number[j];
        }
        if (fabs(sum - 1) > SUM_TOLERANCE) return "the mass fractions of a node do not sum to 1";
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

static const char *fault_in_values(const eostab_data *d) {
    size_t plane = d->rho_count * d->T_count * NODE_SIZE, surfaces = d->node_count * PHASES;
    if (!(isgreaterequal(d->gamma_melt, 1e-30) && d->gamma_melt <= DBL_MAX))
        return "gamma_melt is not a positive number";
    if (d->default_order != EOSTAB_BICUBIC && d->default_order != EOSTAB_BIQUINTIC)
        return "default_order is not 3 or 5";
    if (!all_within(d->background, d->background_count * 3, LARGEST_VALUE))
        return "background is not finite, or is huge";
    if (!all_within(d->eta, plane, LARGEST_VALUE)) return "eta is not finite, or is huge";
    if (!all_within(d->cold, surfaces * d->rho_count * 3, LARGEST_VALUE)) return "cold is not finite, or is huge";
    if (!all_within(d->thermal, surfaces * plane, LARGEST_VALUE)) return "thermal is not finite, or is huge";
    return NULL;
}

const char *eostab_find_fault(const eostab_data *data) {
    const char *fault = fault_in_sizes(data);
    if (!fault) fault = fault_in_species(data);
    if (!fault) fault = fault_in_axes(data);
    if (!fault) fault = fault_in_nodes(data);
    return fault ? fault : fault_in_values(data);
}

/* The loop over a batch in a species table. Like that of an axis table, it locates one vector of points ahead. */
#ifndef EOSTAB_SPECIES_BATCH_H
#define EOSTAB_SPECIES_BATCH_H

#include "../columns.h"
#include "../policy.h"
#include "newton.h"

typedef struct {
    Inputs inputs;
    real guess;
    Place place;
    const IonMixture *mixture;
    IonMixture own;
} SpeciesGroup;

INLINE void begin_species_group(const Table *table, const Job *job, size_t point, const SpeciesGroup *earlier,
                                SpeciesGroup *group) {
    Inputs *in = &group->inputs;
    Place *place = &group->place;
    if (earlier && job->composition.point_stride == 0) {
        group->mixture = earlier->mixture;
    } else {
        Composition given = composition_from(job->composition, point);
        read_ion_mixture(table, &given, &group->own);
        group->mixture = &group->own;
    }
    const Mixture *common = &group->mixture->means.common;
    prefetch_streams(table, job, point);
    in->first = load(job->first + point);
    in->second = load(job->second + point);
    group->guess = job->guess ? load(job->guess + point) : all(0);
    if (is_inversion(job->pair)) {
        real ignored = all(0);
        in->status = locate_isochore(table, common, in->first, &in->second, place);
        if (!job->guess) return;
        place_T(table, group->guess, &ignored, place);
        choose_phase(common, place);
    } else {
        in->status = locate(table, common, in->first, in->second, place);
    }
    prefetch_ion_cells(table, group->mixture, place);
}

/* The lanes to which the policy gives no numbers. */
ROUTINE mask refused_lanes(const Table *table, Job *job, size_t point, const SpeciesGroup *group) {
    const Inputs *in = &group->inputs;
    double refused[LANES];
    EACH_LANE(lane) {
        Result result;
        result.status = (int)in_lane(&in->status, lane);
        result.flags = 0;
        result.values[Q_rho] = in_lane(&group->place.rho, lane);
        result.values[Q_T] = in_lane(&group->place.T, lane);
        refused[lane] = 0;
        if (result.status == EOSTAB_OK) continue;
        int status = apply_policy(table, RHO_AND_T, in_lane(&in->first, lane), in_lane(&in->second, lane), &result);
        eostab_note_status(job, point + (size_t)lane, status);
        refused[lane] = !(result.flags & EOSTAB_FLAG_CLAMPED);
    }
    return less(all(0), load(refused));
}

ROUTINE void store_derivatives(const Table *table, Job *job, size_t point, const SpeciesGroup *group,
                               const Isochore *line) {
    mask refused = any(less(all(0), group->inputs.status)) ? refused_lanes(table, job, point, group) : no_lanes();
    for (int j = 0; j < table->species_count; j++) {
        Change change = nuclide_change(table, group->mixture, &group->place, line, species_list(table)[j].nuclide);
        const real values[3] = {change.pressure, change.energy, change.free_energy};
        UNROLLED for (int k = 0; k < 3; k++) {
            if (!job->by_fraction[k]) continue;
            double *to = job->by_fraction[k] + point * job->out_point_stride + (size_t)j * job->out_species_stride;
            real value = pick(refused, all(NAN), values[k]);
            if (job->out_point_stride == 1)
                store(to, value);
            else
                EACH_LANE(lane) to[(size_t)lane * job->out_point_stride] = in_lane(&value, lane);
        }
    }
}

INLINE void finish_species_group(const Table *table, Job *job, size_t point, SpeciesGroup *group) {
    const IonMixture *mixture = group->mixture;
    Isochore line;
    Potential potential;
    Results results;
    mask solved = no_lanes();
    begin_isochore(table, mixture, &group->place, &line);
    if (is_inversion(job->pair))
        solved = solve_species_isochore(table, mixture, target_of(job->pair), group->inputs.second, group->guess,
                                        &group->place, &line, &potential);
    else
        read_on_isochore(table, mixture, &group->place, &line, &potential);
    if (job->pair == COMPOSITION_DERIVATIVES) {
        store_derivatives(table, job, point, group, &line);
        return;
    }
    species_results(table, mixture, &group->place, &line, &potential, job->wanted, results.values, results.flags);
    if (job->pair == RHO_AND_T)
        store_lookup(table, job, point, &group->inputs, &mixture->means.common, &results);
    else
        store_inversion(table, job, point, &group->inputs, solved, &results);
}

ROUTINE void run_species_batch(const Table *table, Job *job, size_t start, size_t end) {
    SpeciesGroup groups[2], *next = &groups[0], *ready = NULL;
    for (size_t point = start; point <= end; point += LANES) {
        if (point < end) begin_species_group(table, job, point, ready, next);
        if (ready) finish_species_group(table, job, point - LANES, ready);
        ready = next;
        next = &groups[next == groups];
    }
}

#endif

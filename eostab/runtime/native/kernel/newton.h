/* The fast inversion at given rho, for a solution in the part of an isochore where the survey found that the target
 * only rises. There it is the hottest solution, however it is found. Every other point is left to search.c. */
#ifndef EOSTAB_NEWTON_H
#define EOSTAB_NEWTON_H

#include "lookup.h"

enum { NEWTON_STEPS = 6 };

/* The T cells that may still hold the solution. The one being tried is the place's. */
typedef struct {
    real lowest, highest;
    real melting; /* the cell of the melting line, which is tried as liquid */
} Bracket;

INLINE void try_cell(const eostab_table *table, const Mixture *mixture, const Bracket *bracket, real cell,
                     Place *place) {
    place->in_t.cell = lesser(greater(cell, bracket->lowest), all((double)table->data.T_count - 2));
    place->solid = one_if(less(place->in_t.cell, bracket->melting));
    address(table, mixture, place);
}

/* Bisects the guide, which is small enough to stay in the cache. */
INLINE real estimate_cell(const eostab_table *table, const Mixture *mixture, const Place *place, const Bracket *bracket,
                          int target, real wanted) {
    const double rows = (double)table->data.rho_count, nodes = (double)table->data.T_count;
    const double *guide = table->guide + target * PHASES * table->data.T_count * table->data.rho_count;
    real thermal[PHASES], cell = all(0);
    for (int phase = 0; phase < PHASES; phase++) {
        Index index = index_of(3.0 * row_number(table, mixture->first, all(phase), place->in_r.cell));
        Potential p;
        real cold[3];
        memset(&p, 0, sizeof p);
        read_cold(table, mixture, &index, &place->in_r, cold);
        begin_potential(mixture, cold, place->rho, &p);
        thermal[phase] = wanted - measure(target, &p).cold;
    }
    for (size_t left = table->data.T_count - 1; left > 1; left -= left / 2) {
        real node = cell + (double)(left / 2), pair[2];
        mask solid = at_most(node, bracket->melting);
        Index index = index_of((node + pick(solid, all(nodes), all(0))) * rows + place->in_r.cell);
        gather_pair(guide, &index, pair);
        real value = pair[0] + place->in_r.fraction * (pair[1] - pair[0]);
        cell = cell + (double)(left / 2) * one_if(at_most(value, pick(solid, thermal[SOLID], thermal[LIQUID])));
    }
    return cell;
}

/* Places the density and chooses the first cell to try. Returns each lane's status. */
INLINE real aim(const eostab_table *table, const Mixture *mixture, int target, real rho, real *wanted, real guess,
                Place *place, Bracket *bracket) {
    mask usable = between(*wanted, -1e290, 1e290);
    real status = worse(mixture->status, opposite(usable), EOSTAB_INVALID_INPUT), rises[RISES_SIZE];
    *wanted = pick(usable, *wanted, all(1e200));
    place_rho(table, mixture, rho, &status, place);

    Index index = index_of(place->in_r.cell * (double)RISES_SIZE);
    gather(isochore_survey(table, target, 0), &index, RISES_SIZE, rises);
    real t_m = melting_t(mixture, place->r);
    Span melting = T_span(table, t_m);
    bracket->melting = melting.cell + one_if(at_most(all(1), melting.fraction));
    real in_liquid = greater(rises[RISES_FROM + LIQUID], bracket->melting);
    mask through = at_most(in_liquid, bracket->melting) & at_most(rises[FALLS_AT_MELTING], all(0));
    bracket->lowest = pick(through, lesser(rises[RISES_FROM + SOLID], bracket->melting), in_liquid);
    bracket->highest = all((double)table->data.T_count - 2);

    mask guessed = between(guess, 0.5 * table->T_min, 2 * table->T_max);
    real cell = all(0);
    if (!every(guessed)) cell = estimate_cell(table, mixture, place, bracket, target, *wanted);
    if (any(guessed)) cell = pick(guessed, T_span(table, logarithm(pick(guessed, guess, all(1)))).cell, cell);
    try_cell(table, mixture, bracket, cell, place);
    return status;
}

INLINE Measure measure_at_end(const eostab_table *table, const Slice *slice, const Index *node, int end, int target,
                              Potential *p) {
    const real(*cells)[CELL_SIZE] = slice->thermal;
    real at[AT_SIZE];
    gather(table->T_nodes + end * AT_SIZE, node, AT_SIZE, at);
    p->T = at[AT_T];
    UNROLLED for (int d = 0; d < 3; d++) p->b[d] = at[AT_BACKGROUND + d];
    p->g = end ? cells[0][START] + cells[0][RISE] : cells[0][START];
    p->g_r = end ? cells[1][START] + cells[1][RISE] : cells[1][START];
    p->g_t = cells[0][end ? END_SLOPE : START_SLOPE];
    p->g_rt = cells[1][end ? END_SLOPE : START_SLOPE];
    p->g_tt = cells[0][end ? END_CURVE : START_CURVE];
    p->g_rr = all(0); /* only derivatives in r need it */
    return measure(target, p);
}

/* Moves each lane to the cell that holds its solution, in growing steps and then by bisection. Gives the residual and
 * its slope at both ends, and returns the lanes that have such a cell. */
INLINE mask find_cell(const eostab_table *table, const Mixture *mixture, int target, real wanted, Bracket bracket,
                      Place *place, Slice *slice, Potential *p, real *residuals, real *slopes) {
    for (double step = 1;; step *= 2) {
        real cell = place->in_t.cell;
        Index node = index_of(cell * (double)AT_SIZE);
        read_slice(table, mixture, place, slice);
        begin_potential(mixture, slice->cold, place->rho, p);
        UNROLLED for (int end = 0; end < 2; end++) {
            Measure m = measure_at_end(table, slice, &node, end, target, p);
            residuals[end] = residual(m, wanted);
            slopes[end] = m.d_t;
        }
        mask up = at_most(residuals[1], all(0)), down = opposite(up | at_most(residuals[0], all(0)));
        bracket.lowest = pick(up, greater(bracket.lowest, cell + 1.0), bracket.lowest);
        bracket.highest = pick(down, cell - 1.0, bracket.highest);
        mask open = at_most(bracket.lowest, bracket.highest), moving = (up | down) & open;
        if (!any(moving)) return open;
        real middle = whole_part(0.5 * (bracket.lowest + bracket.highest));
        real next = pick(up, lesser(cell + step, middle), greater(cell - step, middle));
        try_cell(table, mixture, &bracket, pick(moving, next, cell), place);
    }
}

/* Completes the place and the potential, and returns the lanes that are solved. The start depends on the cell alone
 * and a lane stops once it has converged, so neither the guess nor the other lanes affect the result. */
INLINE mask solve_isochore(const eostab_table *table, const Mixture *mixture, int target, real wanted,
                           const Bracket *bracket, Place *place, Potential *p) {
    Slice slice;
    real residuals[2], slopes[2], ends[2];
    mask found = find_cell(table, mixture, target, wanted, *bracket, place, &slice, p, residuals, slopes);
    found &= less(all(0), lesser(slopes[0], slopes[1]));
    Index index = index_of(place->in_t.cell);
    gather_pair(table->data.ln_T, &index, ends);
    place->in_t.width = ends[1] - ends[0];
    place->in_t.inverse_width = 1.0 / place->in_t.width;

    /* Start from the cubic Hermite interpolant of t against the residual. */
    real rise = pick(found, residuals[1] - residuals[0], all(1));
    real low = pick(found, slopes[0], all(1)), high = pick(found, slopes[1], all(1));
    real u = pick(found, -residuals[0], all(0)) / rise, v = 1.0 - u;
    real t = ends[0] + place->in_t.width * u * u * (1.0 + 2.0 * v) + rise * u * v * (v / low - u / high);
    real bend = (high - low) / (high + low) * place->in_t.inverse_width; /* about f''/2f', for a third-order step */

    mask settled;
    for (int step = 1;; step++) {
        place->t = lesser(greater(t, ends[0]), ends[1]);
        place->T = exponential(place->t);
        place->in_t.fraction = (place->t - ends[0]) * place->in_t.inverse_width;
        finish_potential(table, &slice, place, p);
        Measure m = measure(target, p);
        real f = residual(m, wanted);
        settled = at_most(magnitude(f), 8e-15 * m.d_t + 1e-15 * magnitude(m.matter));
        mask moving = found & opposite(settled) & less(all(0), m.d_t);
        if (!any(moving) || step == NEWTON_STEPS) break;
        real change = pick(moving, f, all(0)) / pick(moving, m.d_t, all(1));
        t = place->t - change * (1.0 + bend * change);
    }

    /* Just below melting, a negative latent heat too small for the survey to see could hide a liquid solution. */
    real above_melting = place->t - melting_t(mixture, place->r);
    mask solid = less(all(0), place->solid);
    mask in_phase = (solid & less(above_melting, all(-0.02))) |
                    (opposite(solid) & less(all(2 * MELTING_ROUNDING), above_melting));
    mask sound = is_stable(p) & is_resolved(measure(target, p).d_t, accuracy_scale(target, p));
    return found & settled & in_phase & sound & between(place->T, table->T_min, table->T_max);
}

#endif

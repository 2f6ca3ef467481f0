/* The fast inversion of an axis table at given rho. It serves the part of an isochore where the survey found that the
 * target only rises, so that any solution there is the hottest. Every other point is left to search.h. */
#ifndef EOSTAB_AXIS_NEWTON_H
#define EOSTAB_AXIS_NEWTON_H

#include "flags.h"
#include "polynomials.h"

/* Two steps nearly always converge. A point that needs more than this is left to the general search. */
enum { NEWTON_STEPS = 6 };

/* A solid solution this close to melting, in t, is left to the general search. There a negative latent heat too small
 * for the survey to see could hide a liquid solution, which would come first. */
static const double NEAR_MELTING = 0.02;

/* The T cells that may still hold the solution. The one being tried is the place's. */
typedef struct {
    real lowest, highest;
    real melting; /* the cell of the melting line, which is tried as liquid */
} Bracket;

INLINE void try_cell(const Table *table, const AxisMixture *mixture, const Bracket *bracket, real cell, Place *place) {
    place->in_t.cell = lesser(greater(cell, bracket->lowest), all((double)table->T_count - 2));
    place->solid = one_if(less(place->in_t.cell, bracket->melting));
    index_cells(table, mixture, place);
}

/* The guide's estimate of t, if the solution lies in this phase. */
INLINE real guided_t(const Table *table, const AxisMixture *mixture, const Place *place, int phase, int target,
                     real wanted) {
    Potential p;
    real cold[3], low[2], high[2];
    Index index = index_of(3.0 * row_number(table, mixture->first, all(phase), place->in_r.cell));
    memset(&p, 0, sizeof p);
    read_cold(table, mixture, &index, &place->in_r, cold);
    begin_potential(&mixture->common, cold, place->rho, &p);
    real thermal = greater(wanted - measure(target, &p).cold, all(DBL_MIN));
    Span row = even_span(&table->guide_rows, place->r);
    Span column = even_span(&table->guide_axis[target], rough_log(thermal));
    const size_t plane = ((size_t)table->guide_rows.last_cell + 2) * GUIDE_NODES;
    const double *guide = numbers(table, GUIDE) + (size_t)(target * PHASES + phase) * plane;
    index = index_of(row.cell * (double)GUIDE_NODES + column.cell);
    gather_pair(guide, &index, low);
    gather_pair(guide + GUIDE_NODES, &index, high);
    UNROLLED for (int k = 0; k < 2; k++) low[k] = low[k] + row.fraction * (high[k] - low[k]);
    return low[0] + clamp(column.fraction, 0, 1) * (low[1] - low[0]);
}

INLINE real estimate_t(const Table *table, const AxisMixture *mixture, const Place *place, int target, real wanted) {
    real t_m = melting_t(&mixture->common, place->r), t = guided_t(table, mixture, place, LIQUID, target, wanted);
    mask solid = less(t, t_m);
    return any(solid) ? pick(solid, lesser(guided_t(table, mixture, place, SOLID, target, wanted), t_m), t) : t;
}

/* Places the density and chooses the first cell to try. Returns each lane's status. */
INLINE real begin_inversion(const Table *table, const AxisMixture *mixture, int target, real rho, real *wanted,
                            real guess, Place *place, Bracket *bracket) {
    real status = locate_isochore(table, &mixture->common, rho, wanted, place), rises[RISES_SIZE], t = all(0);
    mask guessed = is_usable_guess(table, guess);
    if (!every(guessed)) t = estimate_t(table, mixture, place, target, *wanted);
    if (any(guessed)) t = pick(guessed, rough_log(pick(guessed, guess, all(1))), t);

    Index index = index_of(place->in_r.cell * (double)RISES_SIZE);
    gather(numbers(table, ISOCHORES) + isochore_entry(table, target, 0), &index, RISES_SIZE, rises);
    Span melting = T_span(table, melting_t(&mixture->common, place->r));
    bracket->melting = melting.cell + one_if(at_most(all(1), melting.fraction));
    real in_liquid = greater(rises[LIQUID_RISES_FROM], bracket->melting);
    mask through = at_most(in_liquid, bracket->melting) & at_most(rises[FALLS_AT_MELTING], all(0));
    bracket->lowest = pick(through, lesser(rises[SOLID_RISES_FROM], bracket->melting), in_liquid);
    bracket->highest = all((double)table->T_count - 2);
    try_cell(table, mixture, bracket, T_span(table, t).cell, place);
    return status;
}

/* The target at the start (0) or end (1) of the slice's cell. */
INLINE Measure measure_at_end(const Table *table, const AxisSlice *slice, real cell, int end, int target,
                              Potential *p) {
    const real(*cells)[CELL_SIZE] = slice->thermal.of;
    Index node = index_of((cell + (double)end) * (double)AT_SIZE);
    potential_at_T_node(table, &node, p);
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
INLINE mask find_cell(const Table *table, const AxisMixture *mixture, int target, real wanted, Bracket bracket,
                      Place *place, AxisSlice *slice, Potential *p, real *residuals, real *slopes) {
    for (double step = 1;; step *= 2) {
        real cell = place->in_t.cell;
        read_slice(table, mixture, place, slice);
        begin_potential(&mixture->common, slice->cold, place->rho, p);
        UNROLLED for (int end = 0; end < 2; end++) {
            Measure m = measure_at_end(table, slice, cell, end, target, p);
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
INLINE mask solve_isochore(const Table *table, const AxisMixture *mixture, int target, real wanted,
                           const Bracket *bracket, Place *place, Potential *p) {
    AxisSlice slice;
    Polynomials polynomials;
    real residuals[2], slopes[2], ends[2];
    mask found = find_cell(table, mixture, target, wanted, *bracket, place, &slice, p, residuals, slopes);
    found &= less(all(0), lesser(slopes[0], slopes[1]));
    Index index = index_of(place->in_t.cell);
    gather_pair(numbers(table, LN_T), &index, ends);
    place->in_t.width = ends[1] - ends[0];
    place->in_t.inverse_width = 1.0 / place->in_t.width;
    begin_polynomials(table, &slice, &place->in_t, &polynomials);

    /* Start from a cubic Hermite interpolant of t. Its variable u is a ratio of two linear functions of the residual,
     * weighted so that t is nearly straight in u for any power of T. Then one step is nearly always enough. */
    real low = pick(found, slopes[0], all(1)), high = pick(found, slopes[1], all(1));
    real before = pick(found, -residuals[0], all(0)), after = pick(found, residuals[1], all(1)), rise = before + after;
    real a = 3.0 * high + low, b = high + 3.0 * low;
    real u = before * a / (before * a + after * b), v = 1.0 - u;
    real t = ends[0] + place->in_t.width * u * u * (1.0 + 2.0 * v) +
             u * v * (v * (rise * b / (low * a)) - u * (rise * a / (high * b)));
    /* For a third-order step, f''/2f' is about ln(high/low)/2h. */
    real spread = (high - low) / (high + low);
    real bend = spread * (1.0 + spread * spread * (1.0 / 3)) * place->in_t.inverse_width;

    mask settled;
    for (int step = 1;; step++) {
        place->t = lesser(greater(t, ends[0]), ends[1]);
        place->T = exponential(place->t);
        place->in_t.fraction = (place->t - ends[0]) * place->in_t.inverse_width;
        finish_from_polynomials(table, &polynomials, place, p);
        add_band_if_near(table, mixture, place, p);
        Measure m = measure(target, p);
        real f = residual(m, wanted);
        settled = is_converged(m, f);
        mask moving = found & opposite(settled) & less(all(0), m.d_t);
        if (!any(moving) || step == NEWTON_STEPS) break;
        real change = pick(moving, f, all(0)) / pick(moving, m.d_t, all(1));
        t = place->t - change * (1.0 + bend * change);
    }

    real above_melting = place->t - melting_t(&mixture->common, place->r);
    mask solid = less(all(0), place->solid);
    mask in_phase = (solid & less(above_melting, all(-NEAR_MELTING))) |
                    (opposite(solid) & less(all(2 * MELTING_ROUNDING), above_melting));
    /* The cells were chosen for a sharp transition, so a point in the melting band is left to the general search. */
    found &= opposite(is_in_band(table, &mixture->common, place));
    return found & settled & in_phase & is_sound_solution(table, target, p);
}

#endif

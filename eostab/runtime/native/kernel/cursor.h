/* A point that moves about either kind of table at one composition, keeping what it has read of its isochore. */
#ifndef EOSTAB_CURSOR_H
#define EOSTAB_CURSOR_H

#include "axis/flags.h"
#include "species/results.h"

enum { ALONG_R, ALONG_T };

typedef struct {
    const Table *table;
    const Mixture *mixture; /* points into `of` */
    Place place;
    int is_current; /* what is kept in `of` is still of this place's isochore, and for an axis table of its cell */
    union {
        struct {
            AxisMixture mixture;
            AxisSlice slice;
        } axis;
        struct {
            IonMixture mixture;
            Isochore line;
        } ions;
    } of;
    Potential potential;
} Cursor;

ROUTINE void begin_cursor(Cursor *cursor, const Table *table, const Composition *composition) {
    cursor->table = table;
    if (has_ions(table)) {
        read_ion_mixture(table, composition, 1, &cursor->of.ions.mixture);
        cursor->mixture = &cursor->of.ions.mixture.means.common;
    } else {
        read_axis_mixture(table, composition, &cursor->of.axis.mixture);
        cursor->mixture = &cursor->of.axis.mixture.common;
    }
    memset(&cursor->place, 0, sizeof cursor->place);
    cursor->is_current = 0;
}

/* Returns the status. */
ROUTINE int place_cursor(Cursor *cursor, double rho, double T) {
    cursor->is_current = 0;
    if (!has_ions(cursor->table)) return (int)locate(cursor->table, cursor->mixture, rho, T, &cursor->place);
    const int status = locate_point(cursor->table, cursor->mixture, rho, T, &cursor->place);
    cursor->place.in_r = even_span(&cursor->table->r_axis, cursor->place.r);
    cursor->place.in_t = T_span(cursor->table, cursor->place.t);
    return status;
}

ROUTINE void move_cursor(Cursor *cursor, int along, double x) {
    Place *place = &cursor->place;
    if (along == ALONG_R) {
        place->r = x;
        place->rho = exponential(x) / cursor->mixture->ye;
        place->in_r = even_span(&cursor->table->r_axis, x);
        cursor->is_current = 0;
    } else {
        Span span = T_span(cursor->table, x);
        cursor->is_current &= has_ions(cursor->table) || span.cell == place->in_t.cell;
        place->t = x;
        place->T = exponential(x);
        place->in_t = span;
    }
}

ROUTINE const Potential *read_phase(Cursor *cursor, int phase) {
    const Table *table = cursor->table;
    Place *place = &cursor->place;
    if (has_ions(table)) {
        place->solid = phase;
        if (!cursor->is_current) begin_isochore(table, &cursor->of.ions.mixture, place->r, &cursor->of.ions.line);
        read_on_isochore(place, &cursor->of.ions.line, &cursor->potential);
    } else {
        if (!cursor->is_current || place->solid != phase) {
            place->solid = phase;
            index_cells(table, &cursor->of.axis.mixture, place);
            read_slice(table, &cursor->of.axis.mixture, place, &cursor->of.axis.slice);
            begin_potential(cursor->mixture, cursor->of.axis.slice.cold, place->rho, &cursor->potential);
        }
        finish_potential(table, &cursor->of.axis.slice, place, &cursor->potential);
    }
    cursor->is_current = 1;
    return &cursor->potential;
}

/* The results for the phase that was last read, with p as its potential. */
ROUTINE void cursor_results(Cursor *cursor, const Potential *p, Wanted wanted, Result *result) {
    result->flags = (int32_t)cursor->mixture->notes;
    if (has_ions(cursor->table))
        species_results(&cursor->of.ions.mixture, &cursor->place, &cursor->of.ions.line, p, wanted, result);
    else
        axis_results(cursor->table, &cursor->of.axis.mixture, &cursor->place, p, wanted, result->values,
                     &result->flags);
}

/* The lever rule: F at a constant solid fraction, in which all its derivatives are linear. */
INLINE double between_phases(double liquid, double solid, double fraction) {
    return liquid + fraction * (solid - liquid);
}

ROUTINE Potential lever(const Potential *liquid, const Potential *solid, double fraction) {
    Potential p = *liquid;
    for (int d = 0; d < 3; d++) p.cold[d] = between_phases(p.cold[d], solid->cold[d], fraction);
    p.g = between_phases(p.g, solid->g, fraction);
    p.g_r = between_phases(p.g_r, solid->g_r, fraction);
    p.g_t = between_phases(p.g_t, solid->g_t, fraction);
    p.g_rr = between_phases(p.g_rr, solid->g_rr, fraction);
    p.g_rt = between_phases(p.g_rt, solid->g_rt, fraction);
    p.g_tt = between_phases(p.g_tt, solid->g_tt, fraction);
    return p;
}

#endif

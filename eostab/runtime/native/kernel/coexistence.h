/* Liquid and crystal together: the state with a given share of each, and the latent heat between them. */
#ifndef EOSTAB_COEXISTENCE_H
#define EOSTAB_COEXISTENCE_H

#include "cursor.h"

/* The state at rho and T, which are inside the table, with a given share of crystal. */
ROUTINE void state_at(Cursor *cursor, double rho, double T, double solid, Wanted wanted, Result *result) {
    Result crystal;
    place_cursor(cursor, rho, T);
    Potential potential = *read_phase(cursor, solid == 1);
    cursor_results(cursor, &potential, wanted, result);
    if (solid == 0 || solid == 1) return;

    const Result liquid = *result;
    cursor_results(cursor, read_phase(cursor, SOLID), wanted, &crystal);
    potential = lever(&potential, &cursor->potential, solid);
    cursor_results(cursor, &potential, wanted, result);
    if (cursor->table->melting_width == 0) result->values[Q_solid_fraction] = solid;
    for (int q = Q_dP_dabar; (wanted & want_by_average()) && q <= Q_de_dzbar; q++)
        result->values[q] = between_phases(liquid.values[q], crystal.values[q], solid);
    result->flags =
        ((liquid.flags | crystal.flags) & ~EOSTAB_FLAG_UNSTABLE) | (is_stable(&potential) ? 0 : EOSTAB_FLAG_UNSTABLE);
}

LINKED void eostab_look_up_phase(const Table *table, const Query *query, double solid_fraction, Result *result) {
    Cursor cursor;
    begin_cursor(&cursor, table, &query->composition);
    state_at(&cursor, query->first, query->second, solid_fraction, query->wanted, result);
    result->status = EOSTAB_OK;
}

LINKED double eostab_latent_heat(const Table *table, const Composition *composition, double rho) {
    if (table->gamma_melt >= NEVER_FREEZES) return 0;
    Cursor own, *cursor = &own;
    begin_cursor(cursor, table, composition);
    place_cursor(cursor, rho, table->T_min);
    const CellAxis *crystal = &table->ions.t_axis[SOLID];
    const double t = melting_t(cursor->mixture, cursor->place.r);
    const double position = has_ions(table) ? t * crystal->inverse_width + crystal->shift
                                            : (t - table->bucket_axis.first) * table->bucket_axis.inverse_step;
    if (!between(position, -1e-9, (has_ions(table) ? (double)crystal->count : table->bucket_axis.last_cell + 1) + 1e-9))
        return NAN;
    if (!has_ions(table)) return axis_latent_heat(table, &cursor->of.axis.mixture, &cursor->place);
    move_cursor(cursor, ALONG_T, t);
    return species_latent_heat(table, &cursor->of.ions.mixture, cursor->place);
}

#endif

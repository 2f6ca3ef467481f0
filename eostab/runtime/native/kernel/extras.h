/* Quantities that few callers want, added to one point's result once its rho and T are known. */
#ifndef EOSTAB_EXTRAS_H
#define EOSTAB_EXTRAS_H

#include "cursor.h"
#include "species/derivatives.h"

ROUTINE void add_electrons(const Table *table, Wanted wanted, double *values) {
    const double rho = values[Q_rho], T = values[Q_T], rho_ye = rho * values[Q_ye];
    double plane[3];
    Place place;
    place.in_r = even_span(&table->r_axis, logarithm(rho_ye));
    place.t = logarithm(T);
    place.in_t = T_span(table, place.t);
    if (wanted & want_range(Q_deta_drho, Q_deta_dT)) {
        read_plane(table, ETA, &place, plane);
        values[Q_deta_drho] = plane[1] / rho;
        values[Q_deta_dT] = plane[2] / T;
    }
    values[Q_lepton_density] = values[Q_electron_pressure] = NAN;
    if (!table->arrays[LEPTONS].bytes) return;
    if (wanted & want(Q_lepton_density)) {
        read_plane(table, LEPTONS, &place, plane);
        values[Q_lepton_density] = rho_ye / ATOMIC_MASS * exponential(clamp(plane[0], 0, 600));
    }
    if (wanted & want(Q_electron_pressure)) {
        double cell[CELL_SIZE], b[3];
        Index index = index_of(3.0 * place.in_r.cell);
        Weights weights = density_weights(EOSTAB_BIQUINTIC, &place.in_r);
        gather_cell(numbers(table, ELECTRON_COLD), &index, cell);
        read_plane(table, ELECTRON_THERMAL, &place, plane);
        read_background(table, place.t, b);
        values[Q_electron_pressure] =
            rho_ye * (interpolate(&weights, 1, cell) + T * plane[1]) + (T * T) * (T * T) * neutral_pairs(table, b[0]);
    }
}

/* The jump in e at the melting point of the cursor's density; NaN if the table does not reach that point. */
ROUTINE double latent_heat(Cursor *cursor) {
    const Table *table = cursor->table;
    if (table->gamma_melt >= NEVER_FREEZES) return 0;
    const EvenAxis *axis = table->has_ions ? &table->ions.t_axis[SOLID] : &table->bucket_axis;
    const double t = melting_t(cursor->mixture, cursor->place.r);
    if (!between((t - axis->first) * axis->inverse_step, -1e-9, axis->last_cell + 1 + 1e-9)) return NAN;
    move_cursor(cursor, ALONG_T, t);
    if (table->has_ions) {
        /* Electrons and neutrons are the same in both phases. The first may not reach this T, and the second could
         * swamp a trace of ions. */
        cursor->place.in_t.fraction = clamp(cursor->place.in_t.fraction, 0, 1);
        cursor->of.ions.mixture.means.neutrals = 0;
    }
    Measure liquid = energy(read_phase(cursor, LIQUID)), solid = energy(read_phase(cursor, SOLID));
    return (liquid.cold - solid.cold) + (liquid.matter - solid.matter);
}

ROUTINE void add_average_derivatives(Cursor *cursor, double *values) {
    const IonMixture *mixture = &cursor->of.ions.mixture;
    const double shares[PHASES] = {1 - values[Q_solid_fraction], values[Q_solid_fraction]};
    for (int q = Q_dP_dabar; q <= Q_de_dzbar; q++) values[q] = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        if (shares[phase] == 0) continue;
        read_phase(cursor, phase);
        for (int by_charge = 0; by_charge < 2; by_charge++) {
            Change change = average_ion_change(cursor->table, mixture, &cursor->place, &cursor->of.ions.line,
                                               1 - by_charge, by_charge);
            values[Q_dP_dabar + by_charge] += shares[phase] * change.pressure;
            values[Q_de_dabar + by_charge] += shares[phase] * change.energy;
        }
    }
    /* With one charge alone, the table cannot tell how the ions' part depends on it. */
    if (cursor->table->ions.charge_count == 1) values[Q_dP_dzbar] = values[Q_de_dzbar] = NAN;
}

LINKED void eostab_add_extras(const Table *table, const Query *query, Result *result) {
    double *values = result->values;
    const int by_average = query->composition.abar && (query->wanted & want_range(Q_dP_dabar, Q_de_dzbar));
    for (int q = Q_dP_dabar; q <= Q_de_dzbar; q++) values[q] = NAN;
    if (query->wanted & want_added() & want_range(Q_lepton_density, Q_deta_dT))
        add_electrons(table, query->wanted, values);
    if (!by_average && !(query->wanted & want(Q_latent_heat))) return;
    Cursor cursor;
    begin_cursor(&cursor, table, &query->composition);
    place_cursor(&cursor, values[Q_rho], values[Q_T]);
    if (by_average) add_average_derivatives(&cursor, values);
    if (query->wanted & want(Q_latent_heat)) values[Q_latent_heat] = latent_heat(&cursor);
}

#endif

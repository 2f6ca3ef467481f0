/* The crystal of a species table, which meets the liquid on the mixture's own melting line.
 *
 * With g = (F - F_cold)/T, the crystal has F = F_cold,liquid + T g_solid + T_m G, where G is g_liquid - g_solid at T_m.
 * Its own cold part cancels in that shift, and so is not stored. */
#ifndef EOSTAB_SPECIES_CRYSTAL_H
#define EOSTAB_SPECIES_CRYSTAL_H

#include "cells.h"

/* A function of r and t on the melting line. of[j][k] has j derivatives in t, and k along the line by r. */
typedef struct {
    real of[3][3];
} OnLine;

typedef struct {
    real T;
    IonCell cells[PHASES];
    OnLine gap;        /* G */
    OnLine anharmonic; /* the crystal's anharmonic part, if that is faded */
    CorrectionAt correction;
} MeltingPoint;

/* Along the line, t moves by a third of r. Terms with more than three derivatives in all are never needed. */
ROUTINE void read_on_line(const Table *table, const Weighting *w, const IonCell *cell, int part, mask needed,
                          const WeightBundle *in_r, OnLine *line) {
    Slice slice;
    real d[3][4];
    Weights in_t = quintic_weights(&cell->in_t);
    read_ion_slice(table, w, cell, part, needed, in_r, &slice);
    UNROLLED for (int i = 0; i < 3; i++) UNROLLED for (int j = 0; j < 3; j++)
        d[i][j] = interpolate(&in_t, j, slice.of[i]);
    d[0][3] = quintic_third_derivative(&cell->in_t, slice.of[0]);
    UNROLLED for (int j = 0; j < 3; j++) {
        line->of[j][0] = d[0][j];
        line->of[j][1] = d[1][j] + d[0][j + 1] * (1.0 / 3);
        line->of[j][2] = j < 2 ? d[2][j] + d[1][j + 1] * (2.0 / 3) + d[0][j + 2] * (1.0 / 9) : all(0);
    }
}

INLINE void subtract_on_line(OnLine *from, real factor, const OnLine *part) {
    UNROLLED for (int j = 0; j < 3; j++) UNROLLED for (int k = 0; k < 3; k++)
        from->of[j][k] = from->of[j][k] - factor * part->of[j][k];
}

/* G for any weighting, without the mixing correction. `anharmonic` is set only if that term is faded. */
ROUTINE void read_gap(const Table *table, const Weighting *w, real fade, const IonCell *cells, mask needed,
                      const WeightBundle *in_r, OnLine *gap, OnLine *anharmonic) {
    OnLine solid;
    read_on_line(table, w, &cells[LIQUID], 0, needed, in_r, gap);
    read_on_line(table, w, &cells[SOLID], WHOLE_CRYSTAL, needed, in_r, &solid);
    subtract_on_line(gap, all(1), &solid);
    if (!is_faded(table)) return;
    read_on_line(table, w, &cells[SOLID], ANHARMONIC_PART, needed, in_r, anharmonic);
    subtract_on_line(gap, fade - 1.0, anharmonic);
}

INLINE int has_correction(const Table *table, const IonMixture *mixture) {
    return table->ions.mixing_correction && !mixture->is_average;
}

/* Lanes that are not needed get finite numbers with no meaning. */
ROUTINE void read_melting_point(const Table *table, const IonMixture *mixture, real r, const Span *in_r,
                                const WeightBundle *r_weights, mask needed, MeltingPoint *m) {
    const IonMeans *means = &mixture->means;
    real t = melting_t(&means->common, r);
    m->T = exponential(t);
    UNROLLED for (int phase = 0; phase < PHASES; phase++) m->cells[phase] = find_ion_cell(table, in_r, t, all(phase));
    read_gap(table, &mixture->surfaces, means->fade, m->cells, needed, r_weights, &m->gap, &m->anharmonic);
    if (!has_correction(table, mixture)) return;
    /* The coupling is constant along the line, and so is the correction. */
    real ln_coupling = all(LN_GAMMA_E - table->melting_offset);
    m->correction =
        correction_at(&means->correction, means->correction.ratio, ln_coupling - means->ln_factor, ln_coupling);
    m->gap.of[0][0] = m->gap.of[0][0] + m->correction.value;
    m->gap.of[1][0] = m->gap.of[1][0] - m->correction.slope;
    m->gap.of[2][0] = m->gap.of[2][0] + m->correction.curve;
}

/* s_liquid - s_solid at melting before any stabilisation, erg/(g K). */
INLINE real entropy_of_melting(const MeltingPoint *m) { return -(m->gap.of[0][0] + m->gap.of[1][0]); }

/* G (j = 0) or its slope in t (j = 1) as a jet. Along y, `own` is its change at constant t, and the line itself moves
 * by `t_y`. */
INLINE Jet gap_jet(const OnLine *gap, int j, const OnLine *own, real t_y) {
    real along_y[2];
    UNROLLED for (int k = 0; k < 2; k++) along_y[k] = own->of[j][k] + gap->of[j + 1][k] * t_y;
    return of_density(gap->of[j], along_y);
}

#endif

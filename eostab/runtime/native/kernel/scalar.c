/* Lookups in plain C: single points, the ends of batches, and whole batches where there are no vector instructions. */
#define LANES 1
#define RUN eostab_run_plain
#include "batch.h"

#ifdef HAVE_X86_VECTORS
INLINE PointSpan point_span(const Span *span) {
    PointSpan point = {span->fraction, span->width, span->inverse_width};
    return point;
}

INLINE void read_with_vectors(const eostab_table *table, const Mixture *mixture, const Place *place, Potential *p) {
    Cells thermal, cold;
    PointCells cells;
    double cold_curve[3], in_t[3][4];
    Span in_background = even_span(&table->background_axis, place->t);
    find_cells(table, mixture, place, &thermal);
    find_cold_cells(table, mixture, &place->cold, &cold);
    cells.thermal = thermal.base + thermal.index->at[0];
    cells.row_stride = thermal.row_stride;
    cells.cold = cold.base + cold.index->at[0];
    cells.background = table->data.background + 3 * index_of(in_background.cell).at[0];
    cells.in_r = point_span(&place->in_r);
    cells.in_t = point_span(&place->in_t);
    cells.in_background = point_span(&in_background);
    eostab_interpolate_avx2(table->order, &cells, cold_curve, in_t);
    begin_potential(mixture, cold_curve, place->rho, p);
    p->T = place->T;
    p->g = in_t[0][0];
    p->g_r = in_t[0][1];
    p->g_rr = in_t[0][2];
    p->g_t = in_t[1][0];
    p->g_rt = in_t[1][1];
    p->g_tt = in_t[2][0];
    for (int d = 0; d < 3; d++) p->b[d] = in_t[d][3];
}
#endif

void eostab_look_up(const eostab_table *table, const Query *query, Result *result) {
    Mixture mixture;
    Place place;
    Potential potential;
    mix(table, query->composition, 0, 1, &mixture);
    result->status = (int)locate(table, &mixture, query->first, query->second, &place);
    const uint16_t *flags = table->data.node_flags + place.thermal.at[0] / NODE_SIZE;
    PREFETCH(flags);
    PREFETCH(flags + table->data.T_count);
    prefetch_cells(table, &mixture, &place);
#ifdef HAVE_X86_VECTORS
    if (table->instructions >= EOSTAB_AVX2)
        read_with_vectors(table, &mixture, &place, &potential);
    else
#endif
        read_potential(table, &mixture, &place, &potential);
    describe(table, &mixture, &place, &potential, query->wanted, result->values, &result->flags);
}

INLINE void solve_at_rho(const eostab_table *table, int target, Query query, Result *result) {
    Mixture mixture;
    Place place;
    Bracket bracket;
    Potential potential;
    real wanted = query.second;
    mix(table, query.composition, 0, 1, &mixture);
    result->status = (int)aim(table, &mixture, target, query.first, &wanted, query.guess, &place, &bracket);
    if (solve_isochore(table, &mixture, target, wanted, &bracket, &place, &potential) && result->status == EOSTAB_OK) {
        describe(table, &mixture, &place, &potential, query.wanted, result->values, &result->flags);
    } else {
        query.guess = place.T;
        eostab_search(table, &query, result);
    }
}

void eostab_solve(const eostab_table *table, const Query *query, Result *result) {
    /* Energy is what hydro codes ask for, so it gets a copy with the other targets' formulas dropped. */
    if (query->pair == EOSTAB_RHO_ENERGY)
        solve_at_rho(table, ENERGY, *query, result);
    else if (query->pair <= EOSTAB_RHO_ENTHALPY)
        solve_at_rho(table, query->pair - EOSTAB_RHO_ENERGY, *query, result);
    else
        eostab_search(table, query, result);
}

int eostab_melting_temperature(const eostab_table *table, double rho, const double *composition, double *T) {
    Mixture mixture;
    if (!table || (!composition && table->axis_count)) return EOSTAB_BAD_ARGUMENT;
    mix(table, composition, 0, 1, &mixture);
    int status = between(rho, 1e-300, DBL_MAX) ? (int)mixture.status : EOSTAB_INVALID_INPUT;
    if (T) *T = status == EOSTAB_OK ? exponential(melting_t(&mixture, logarithm(rho * mixture.ye))) : NAN;
    return status;
}

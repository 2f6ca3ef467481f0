/* The crystal of a species table, which meets the liquid on the mixture's own melting line.
 *
 * With g = (F - F_cold)/T, the crystal has F = F_cold,liquid + T g_solid + T_m G, where the gap G is g_liquid - g_solid
 * at T_m. Its own cold part cancels in that shift, and so is not stored. */
#ifndef EOSTAB_SPECIES_CRYSTAL_H
#define EOSTAB_SPECIES_CRYSTAL_H

#include "mixture.h"

/* What has been read of the mixture's own surfaces, which each direction would otherwise sum again. */
typedef struct {
    int count, surface[SURFACES];
    double t[SURFACES];
    Jet f[SURFACES][2];
    int has_correction[PHASES];
    Jet correction[PHASES][4]; /* at T in a liquid, and at T_m: along each of its four arguments */
} Readings;

/* A mixture on one isochore, perhaps with a direction in composition. */
typedef struct {
    const Table *table;
    const IonMixture *mixture;
    const Direction *along;
    Readings *readings; /* only with a direction */
    double r;
    Spot in_r; /* in the ions' surfaces */
} Ionic;

INLINE Jet ions_sum(const Ionic *at, int sum) { return sum_jet(&at->mixture->means, at->along, sum); }

/* One of the ions' surfaces, and its derivative in t. */
INLINE void ions_surface(const Ionic *at, int surface, double t, Jet *f) {
    read_surface(at->table, surface, at->along ? &at->along->terms : &at->mixture->terms, at->in_r, t, f);
    if (!at->along) return;
    Readings *known = at->readings;
    int k = 0;
    while (k < known->count && (known->surface[k] != surface || known->t[k] != t)) k++;
    if (k == known->count) {
        known->surface[k] = surface;
        known->t[known->count++] = t;
        read_surface(at->table, surface, &at->mixture->terms, at->in_r, t, known->f[k]);
    }
    for (int j = 0; j < 2; j++) f[j] = changing_by(known->f[k][j], f[j]);
}

/* The correction with its change along a direction. That is linear in the changes of four means, unless the species is
 * pure. `slot` is LIQUID at the point's own temperature, and SOLID at melting. */
ROUTINE Jet changing_correction(const Ionic *at, double ln_gamma_e, int slot) {
    const Direction *along = at->along;
    const IonMeans *means = &at->mixture->means;
    const double rates[4] = {along->delta.y, along->spread.y, along->sums[SUM_Z_5_2], along->ln_factor};
    Jet *known = at->readings->correction[slot];
    if (along->is_pure)
        return varied_correction(along->delta, along->spread, ions_sum(at, SUM_Z_5_2), ln_gamma_e,
                                 linear(means->ln_factor, 0, 0, rates[3]));
    for (int k = 0; k < 4 && !at->readings->has_correction[slot]; k++)
        known[k] = varied_correction(
            linear(along->delta.value, 0, 0, k == 0), linear(along->spread.value, 0, 0, k == 1),
            linear(means->sums[SUM_Z_5_2], 0, 0, k == 2), ln_gamma_e, linear(means->ln_factor, 0, 0, k == 3));
    at->readings->has_correction[slot] = 1;
    Jet change = constant(0);
    for (int k = 0; k < 4; k++)
        change = plus(change, scaled(rates[k], linear(known[k].y, known[k].ry, known[k].ty, 0)));
    return changing_by(known[0], change);
}

INLINE int has_correction(const Ionic *at) { return at->table->ions.mixing_correction && !at->mixture->is_average; }

INLINE Jet ions_correction(const Ionic *at, double t, int slot) {
    const IonMeans *means = &at->mixture->means;
    const double ln_gamma_e = LN_GAMMA_E + at->r * (1.0 / 3) - t;
    if (!has_correction(at)) return constant(0);
    return at->along
               ? changing_correction(at, ln_gamma_e, slot)
               : correction_jet(correction_at(elementary(at->table), &means->correction, ln_gamma_e, means->ln_factor));
}

/* With `stabilize` and an unbounded anharmonic term: the share of that term that is kept. It is 1 unless light
 * ions would give the crystal too much entropy at melting. */
ROUTINE Jet kept_share(const Ionic *at) {
    const Table *table = at->table;
    const double inverse_cube = exponential(3 * (at->mixture->means.common.melting - LN_GAMMA_E)); /* of Gamma_e */
    const Jet each =
        power_law(4 * table->ions.anharmonic_cubic * inverse_cube, 0, 0, at->along ? 3 * at->along->melting : 0);
    const Jet entropy = times(each, over(ions_sum(at, SUM_Z_MINUS_5), ions_sum(at, SUM_IONS)));
    return exp_of(scaled(-1, smooth_ramp(offset(-table->guard.fade_entropy, entropy))));
}

/* A function of r and t along the melting line, where t moves by a third of r, and by t_y along y. */
INLINE Jet along_melting(Jet f, double t_y) {
    const double slope = f.rt + f.tt * (1.0 / 3);
    Jet line = linear(f.value, f.r + f.t * (1.0 / 3), 0, f.y + f.t * t_y);
    line.rr = f.rr + (f.rt + slope) * (1.0 / 3);
    line.ry = f.ry + f.ty * (1.0 / 3) + slope * t_y;
    return line;
}

/* What is the same at all temperatures of an isochore. */
typedef struct {
    Jet T, kept, faded;
    Jet entropy;  /* of melting, erg/(g K) */
    Energy shift; /* of the crystal */
    Jet heat;     /* the c_V at melting that the guard adds to a dense crystal, if `is_heated` */
    int is_repaired, is_heated;
} Melting;

/* What `stabilize` adds to a latent heat that is too small. Both are over kT for each ion. */
INLINE Jet latent_heat_repair(const Guard *g, Jet latent) {
    const double width = g->latent_kept - g->latent_least;
    const Jet lift = smooth_ramp(scaled(-1 / width, offset(-g->latent_kept, latent)));
    return plus(scaled(width, lift), scaled(g->latent_margin, smooth_step(scaled(-1 / g->latent_margin, latent))));
}

/* The c_V at melting, in k an ion, that `stabilize` adds where mobile hydrogen would have a negative one. */
ROUTINE Jet dense_heat(const Guard *g, Jet latent, double r) {
    const Jet denseness = offset(-1, power_law(g->dense_r_s * exponential(r / 3 - LN_R_S), 1.0 / 3, 0, 0));
    const Jet shortfall = offset(-1, scaled(-1 / g->dense_latent, latent));
    return scaled(g->dense_heat, times(smooth_step(denseness), smooth_step(shortfall)));
}

/* The anharmonic term may be 1e5 times the rest. To take it off again would leave its rounding, so this is a mean. */
ROUTINE Jet fade(const Melting *m, Jet whole, Jet harmonic) {
    return plus(times(m->kept, whole), times(m->faded, harmonic));
}

/* The gap at the melting temperature, and its derivative in t, where it is not one surface. */
ROUTINE void gap_in_parts(const Ionic *at, const Melting *m, double t, Jet *gap) {
    const int has_gap = at->table->ions.has_gap;
    Jet part[2];
    ions_surface(at, has_gap ? (int)GAP : (int)LIQUID, t, gap);
    if (!has_gap) ions_surface(at, SOLID, t, part);
    for (int j = 0; j < 2 && !has_gap; j++) gap[j] = minus(gap[j], part[j]);
    if (m->faded.value == 0) return;
    Jet liquid[2];
    ions_surface(at, LIQUID, t, liquid);
    ions_surface(at, HARMONIC, t, part);
    for (int j = 0; j < 2; j++) gap[j] = fade(m, gap[j], minus(liquid[j], part[j]));
}

INLINE int has_plain_crystal(const Table *table) { return table->ions.has_gap && table->ions.solid_parts <= 2; }

/* `is_plain` tells the compiler that the table has a plain crystal, and that there is no direction. */
INLINE void find_melting(const Ionic *at, const int is_plain, Melting *m) {
    const Table *table = at->table;
    const double t = melting_t(&at->mixture->means.common, at->r), t_y = at->along ? at->along->melting : 0;
    const Jet c = ions_correction(at, t, SOLID);
    Jet gap[2];
    m->faded = constant(0);
    if (!is_plain && table->ions.solid_parts > 2) {
        m->kept = kept_share(at);
        m->faded = offset(1, scaled(-1, m->kept));
    }
    if (is_plain)
        surface_at(table, GAP, &at->mixture->terms, at->in_r, t, gap);
    else
        gap_in_parts(at, m, t, gap);
    /* The coupling is constant along the line, and so is the correction. */
    const Jet G = plus(along_melting(gap[0], t_y), linear(c.value, 0, 0, c.y + c.t * t_y));
    const Jet G_t = plus(along_melting(gap[1], t_y), linear(c.t, 0, 0, c.ty + c.tt * t_y));
    const Jet k = scaled(GAS_CONSTANT, ions_sum(at, SUM_IONS));
    const Guard *g = &table->guard;
    m->T = power_law(quick_exp(elementary(table), t), 1.0 / 3, 0, t_y);
    m->entropy = scaled(-1, plus(G, G_t));
    m->is_repaired = table->ions.stabilize &&
                     m->entropy.value < k.value * (g->latent_kept - SWITCH_ONSET * (g->latent_kept - g->latent_least));
    /* (T - T_m) sigma adds sigma to the entropy of melting, and changes neither c_V nor F at melting. */
    Jet sigma = constant(0);
    m->is_heated = 0;
    if (m->is_repaired) {
        const Jet latent = times(m->entropy, power_law(1 / k.value, 0, 0, -k.y / k.value));
        sigma = times(k, latent_heat_repair(g, latent));
        m->is_heated = g->dense_heat > 0 && latent.value < -g->dense_latent;
        if (m->is_heated) m->heat = times(k, dense_heat(g, latent, at->r));
    }
    m->entropy = plus(m->entropy, sigma);
    m->shift.cold = times(m->T, minus(G, sigma));
    m->shift.thermal = sigma;
}

INLINE int is_in_band_of(double width, double T, double T_melt) { return fabs(T - T_melt) < width * T_melt; }

/* What the melting band adds to F/T, for each unit of the entropy of melting. */
ROUTINE Jet band_term(const Melting *m, double width, double T, int solid) {
    const Jet ratio = over(power_law(T, 0, 1, 0), m->T), u = scaled((solid ? 1 : -1) / width, offset(-1, ratio));
    double B[3];
    band_shape(u.value, B);
    return over(scaled(-width, chain(u, B[0], B[1], B[2])), ratio);
}

#endif

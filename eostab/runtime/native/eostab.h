/* eostab: the equation of state of fully ionised plasma, looked up in a table.
 *
 * Compile the files in kernel/ as C99 and link with libm. The kernel does no I/O, keeps no global state, never
 * aborts or prints, and allocates only when it makes a table. Any number of threads may use one table at once;
 * only the functions that take a table without const need it to themselves.
 *
 * Units are cgs. A composition is an array of mass fractions, one for each of the table's species, in the table's
 * order. A sum within 1e-6 of 1 is normalised. NULL stands for the composition of a table that has only one.
 *
 * There are two kinds of table. An axis table has one composition, or up to three axes of mass fraction. A species
 * table serves any mixture of its species; free neutrons have charge 0 there, and a nuclide may be listed twice.
 *
 * Compatibility: the values of constants, the signatures, and the sizes of the structs never change. New quantities
 * take the reserved places.
 * The blocks marked `generated` come from eostab/definitions, through tools/generate.py.
 */
#ifndef EOSTAB_H
#define EOSTAB_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. A point with several faults reports the one with the largest value. The statuses TOO_COLD to
 * TOO_DENSE are in eostab_state.cause under every policy, and are returned under FLOOR and TOLERANT. */
/* generated: c_status */
enum eostab_status {
    EOSTAB_OK = 0,                       /* success */
    EOSTAB_NO_SOLUTION = 1,              /* no state in the table reaches the target */
    EOSTAB_COMPOSITION_OUT_OF_RANGE = 2, /* a mass fraction, or the mean charge, is outside the table's range */
    EOSTAB_T_OUT_OF_RANGE = 3,           /* the temperature is outside the table's range */
    EOSTAB_RHO_OUT_OF_RANGE = 4,         /* the density is outside the table's range */
    EOSTAB_COMPOSITION_NOT_SPANNED = 5,  /* a species that the table holds fixed has another mass fraction */
    EOSTAB_INVALID_COMPOSITION = 6,      /* a mass fraction is NaN or negative, or the sum is not 1 */
    EOSTAB_INVALID_INPUT = 7,            /* an input is NaN or infinite, or a density or temperature is not positive */
    EOSTAB_TOO_COLD = 8,                 /* the state is colder than the table */
    EOSTAB_TOO_THIN = 9,                 /* the state is thinner than the table */
    EOSTAB_TOO_HOT = 10,                 /* the state is hotter than the table */
    EOSTAB_TOO_DENSE = 11,               /* the state is denser than the table */
    EOSTAB_BAD_ARGUMENT = 16,            /* a NULL pointer or an unknown constant; no result is written */
    EOSTAB_NO_MEMORY = 17,               /* not enough memory */
    EOSTAB_DAMAGED_TABLE = 18,           /* the arrays, or the file, are not consistent */
    EOSTAB_UNREADABLE_FILE = 19,         /* the file cannot be read */
    EOSTAB_NOT_A_TABLE = 20,             /* the file is not an eostab table */
    EOSTAB_NEWER_FORMAT = 21,            /* the table has a newer format than this version of eostab reads */
    EOSTAB_NOT_IN_TABLE = 22             /* the call needs a species table; no result is written */
};
/* end */

/* The bits of `flags`. Zero means that the fits hold at the point and the state is stable. */
/* generated: c_flag */
enum eostab_flag {
    EOSTAB_FLAG_PARTIAL_IONIZATION = 1 << 0,   /* cool and thin enough for atoms to form */
    EOSTAB_FLAG_SCREENING_RANGE = 1 << 1,      /* outside the range of the screening fits */
    EOSTAB_FLAG_QUANTUM_LIQUID = 1 << 2,       /* liquid too quantum for the chosen correction */
    EOSTAB_FLAG_ION_EXCHANGE = 1 << 3,         /* ion exchange, which the model leaves out, matters */
    EOSTAB_FLAG_LIGHT_ION_CRYSTAL = 1 << 4,    /* quantum crystal with H or He, where the screening fit fails */
    EOSTAB_FLAG_ANHARMONIC_RANGE = 1 << 5,     /* a species is too weakly coupled for the anharmonic fit */
    EOSTAB_FLAG_NEGATIVE_ENTROPY = 1 << 6,     /* the fits give a negative entropy */
    EOSTAB_FLAG_NEGATIVE_LATENT_HEAT = 1 << 7, /* near a part of the melting line where the latent heat is negative */
    EOSTAB_FLAG_UNTESTED_RANGE = 1 << 8,       /* outside 1e-12 <= rho Y_e <= 1e15 g/cm^3 or 1e3 <= T <= 1e13 K */
    EOSTAB_FLAG_UNSTABLE = 1 << 9,             /* P, c_V or dP/drho is not positive */
    EOSTAB_FLAG_STABILIZED = 1 << 10,          /* changed by stabilize */
    EOSTAB_FLAG_CLAMPED = 1 << 11,             /* moved to the edge of the table */
    EOSTAB_FLAG_OUT_OF_RANGE = 1 << 12,        /* outside the table */
    EOSTAB_FLAG_NO_SOLUTION = 1 << 13,         /* no state in the table reaches the target */
    EOSTAB_FLAG_INVALID_INPUT = 1 << 14,       /* the input is not a usable number */
    EOSTAB_FLAG_NUCLEAR_DENSITY = 1 << 15,     /* so dense that nuclei would drip neutrons, or dissolve */
    EOSTAB_FLAG_DEGENERATE_NEUTRONS = 1 << 16, /* free neutrons, or in equilibrium protons, too dense for a Boltzmann
                                                * gas */
    EOSTAB_FLAG_TOO_COLD = 1 << 17,            /* colder than the table */
    EOSTAB_FLAG_TOO_HOT = 1 << 18,             /* hotter than the table */
    EOSTAB_FLAG_TOO_THIN = 1 << 19,            /* thinner than the table */
    EOSTAB_FLAG_TOO_DENSE = 1 << 20,           /* denser than the table */
    EOSTAB_FLAG_NORMALIZED = 1 << 21,          /* mass fractions mended or let pass by the policy */
    EOSTAB_FLAG_ROUGH_AVERAGE = 1 << 22,       /* the table's nuclides stand poorly for this average ion */
    EOSTAB_FLAG_SLOW_REACTIONS = 1 << 23       /* below 5e9 K, where nuclear equilibrium may take too long to reach */
};
/* end */

/* What becomes of a point that the table cannot serve. Under each policy its flags give the cause.
 *
 * FLOOR and TOLERANT are for hydro codes, so a state that is too hot or too dense stays an error. FLOOR clips and
 * normalises mass fractions within EOSTAB_FLOOR_TOLERANCE of their range, and with a sum within it of 1. */
/* generated: c_policy */
enum eostab_policy {
    EOSTAB_POLICY_ERROR = 0,   /* the default: the results are NaN and the call returns the cause */
    EOSTAB_POLICY_CLAMP = 1,   /* the nearest state in the table, flagged; input that has none is an error */
    EOSTAB_POLICY_NAN = 2,     /* the results are NaN and the call succeeds */
    EOSTAB_POLICY_FLOOR = 3,   /* too cold or thin is raised to the edge, and nearly right fractions are mended */
    EOSTAB_POLICY_TOLERANT = 4 /* as floor, and serves any finite mass fractions with some charged matter */
};
/* end */

/* generated: c_floor_tolerance */
#define EOSTAB_FLOOR_TOLERANCE 0.01
/* end */

/* generated: c_interpolation */
enum eostab_interpolation { EOSTAB_BICUBIC = 3, EOSTAB_BIQUINTIC = 5 };
/* end */

/* The two quantities that an inversion is given, in the order of its arguments. */
/* generated: c_pair */
enum eostab_pair { EOSTAB_RHO_ENERGY = 1, EOSTAB_RHO_PRESSURE = 2, EOSTAB_RHO_ENTROPY = 3,
    EOSTAB_RHO_ENTHALPY = 4, EOSTAB_T_PRESSURE = 5, EOSTAB_T_ENTHALPY = 6, EOSTAB_PRESSURE_ENTROPY = 7,
    EOSTAB_PRESSURE_ENTHALPY = 8, EOSTAB_T_ENERGY = 9, EOSTAB_T_ENTROPY = 10 };
/* end */

/* What a call for one point adds to its results, or leaves out to save time. Combine them with |. A quantity that is
 * not computed is NaN. Without the flags of the physics, edges and bad input are still reported. */
/* generated: c_extra */
enum eostab_extra {
    EOSTAB_NO_EXTRAS = 0,
    EOSTAB_WITH_ETA = 1 << 0,                 /* eta */
    EOSTAB_WITH_COUPLING = 1 << 1,            /* coupling */
    EOSTAB_WITH_MEANS = 1 << 2,               /* ye, abar, zbar */
    EOSTAB_WITH_LATENT_HEAT = 1 << 3,         /* latent_heat */
    EOSTAB_WITH_ELECTRONS = 1 << 4,           /* eta, lepton_density, electron_pressure, gas_pressure, deta_drho,
                                               * deta_dT */
    EOSTAB_WITH_AVERAGE_DERIVATIVES = 1 << 5, /* dP_dabar, dP_dzbar, de_dabar, de_dzbar */
    EOSTAB_WITHOUT_FLAGS = 1 << 6,            /* flags */
    EOSTAB_WITHOUT_ENTROPY = 1 << 7,          /* entropy, free_energy */
    EOSTAB_FROM_STATE = 1 << 8                /* state.rho and state.T hold the guess of an inversion, which returns
                                               * the stable solution that Newton's method reaches from there, if
                                               * there is one */
};
/* end */

/* generated: c_instructions */
enum eostab_instructions { EOSTAB_PLAIN_C = 0, EOSTAB_AVX2 = 1, EOSTAB_AVX512 = 2 };
/* end */

typedef struct eostab_table eostab_table;

/* The results at one point. solid_fraction is 0 or 1, except for an inversion that ends in the latent-heat gap. These
 * are NaN: a sound speed whose square is negative; dP_dabar to de_dzbar, unless abar and zbar were given; lepton_density
 * to gas_pressure in a table of release 1.0; and perhaps latent_heat, if melting is outside the table's range of T. */
typedef struct eostab_state {
    /* generated: c_state */
    double rho;                      /* mass density, g cm-3 */
    double T;                        /* temperature, K */
    double free_energy;              /* specific Helmholtz free energy, erg g-1 */
    double pressure;                 /* pressure, dyne cm-2 */
    double energy;                   /* specific internal energy, erg g-1 */
    double entropy;                  /* specific entropy, erg g-1 K-1 */
    double enthalpy;                 /* specific enthalpy, erg g-1 */
    double cv;                       /* specific heat at constant volume, erg g-1 K-1 */
    double cp;                       /* specific heat at constant pressure, erg g-1 K-1 */
    double chi_rho;                  /* density exponent of pressure */
    double chi_T;                    /* temperature exponent of pressure */
    double gamma1;                   /* first adiabatic exponent */
    double gamma3;                   /* third adiabatic exponent */
    double grad_ad;                  /* adiabatic temperature gradient */
    double sound_speed;              /* adiabatic sound speed, cm s-1 */
    double sound_speed_relativistic; /* relativistic adiabatic sound speed, cm s-1 */
    double dP_drho;                  /* dP/drho at constant temperature, erg g-1 */
    double dP_dT;                    /* dP/dT at constant density, dyne cm-2 K-1 */
    double de_drho;                  /* de/drho at constant temperature, erg cm3 g-2 */
    double eta;                      /* electron degeneracy parameter, without rest mass */
    double coupling;                 /* mean Coulomb coupling of the ions */
    double solid_fraction;           /* mass fraction in the crystal */
    double ye;                       /* net electrons for each nucleon */
    double abar;                     /* mean mass number, free neutrons included */
    double zbar;                     /* mean charge number, free neutrons included */
    double latent_heat;              /* latent heat of melting at this density, erg g-1 */
    double lepton_density;           /* number density of electrons plus positrons, cm-3 */
    double electron_pressure;        /* pressure of the ideal electrons and positrons, dyne cm-2 */
    double gas_pressure;             /* pressure without the photons, dyne cm-2 */
    double deta_drho;                /* deta/drho at constant temperature, cm3 g-1 */
    double deta_dT;                  /* deta/dT at constant density, K-1 */
    double dP_dabar;                 /* dP/dabar at constant rho, T and zbar, dyne cm-2 */
    double dP_dzbar;                 /* dP/dzbar at constant rho, T and abar, dyne cm-2 */
    double de_dabar;                 /* de/dabar at constant rho, T and zbar, erg g-1 */
    double de_dzbar;                 /* de/dzbar at constant rho, T and abar, erg g-1 */
    double reserved[4];
    /* end */
    int32_t flags;
    int32_t cause; /* the point's fault whatever the policy, with the edge named: EOSTAB_TOO_COLD and so on */
} eostab_state;

/* Where a batch puts its results. Start from all NULL (`eostab_columns out = {0};`), and point each quantity that
 * you want at an array with a place for every point. An array may be the very one that holds an input or guess. */
typedef struct eostab_columns {
    /* generated: c_columns */
    double *rho, *T, *free_energy, *pressure, *energy, *entropy, *enthalpy, *cv, *cp, *chi_rho, *chi_T, *gamma1,
        *gamma3, *grad_ad, *sound_speed, *sound_speed_relativistic, *dP_drho, *dP_dT, *de_drho, *eta, *coupling,
        *solid_fraction, *ye, *abar, *zbar, *latent_heat, *lepton_density, *electron_pressure, *gas_pressure,
        *deta_drho, *deta_dT, *dP_dabar, *dP_dzbar, *de_dabar, *de_dzbar, *reserved[4];
    /* end */
    int32_t *flags;
} eostab_columns;

/* The nuclei of matter in nuclear statistical equilibrium. The fractions are by mass, and "heavy" is all that is not a
 * neutron, a proton or an alpha particle. */
typedef struct eostab_nuclei {
    double nuclear_energy; /* erg/g: the mass excess, which `energy` includes */
    double mu_n, mu_p;     /* erg: the chemical potentials of neutrons and protons */
    double neutron_fraction, proton_fraction, alpha_fraction, heavy_fraction;
    double heavy_abar, heavy_zbar;
} eostab_nuclei;

/* The datasets of a table file's runtime group, in C order. The page on the file format gives their meaning. */
typedef struct eostab_data {
    size_t size; /* sizeof(eostab_data) */
    size_t species_count, node_count, rho_count, T_count, background_count;
    const int32_t *charge;         /* [species] */
    const int32_t *mass_number;    /* [species] */
    const int32_t *axis_points;    /* [species] */
    const double *mass_fractions;  /* [node][species] */
    const double *limits;          /* [4] */
    const double *ln_rho_ye;       /* [rho] */
    const double *ln_T;            /* [T] */
    const double *background_ln_T; /* [background] */
    const double *background;      /* [background][3] */
    const double *eta;             /* [rho][T][3][3] */
    const double *cold;            /* [node][2][rho][3] */
    const double *thermal;         /* [node][2][rho][T][3][3] */
    const uint16_t *node_flags;    /* [node][2][rho][T] */
    double gamma_melt;
    int32_t default_order;
} eostab_data;

/* The datasets of a table file's electrons group, on the nodes of eostab_data. */
typedef struct eostab_electron_data {
    size_t size;           /* sizeof(eostab_electron_data) */
    const double *cold;    /* [rho][3] */
    const double *thermal; /* [rho][T][3][3] */
    const double *leptons; /* [rho][T][3][3] */
    double photon_constant;
} eostab_electron_data;

/* The datasets of a species table's ions group. Its eostab_data has no composition nodes: node_count is 0, and
 * axis_points, mass_fractions, cold, thermal and node_flags are not read. */
typedef struct eostab_ion_data {
    size_t size; /* sizeof(eostab_ion_data) */
    size_t nuclide_count, cold_count, rho_count, liquid_T_count, solid_T_count, solid_part_count;
    const double *cold_ln_rho_ye; /* [cold] */
    const double *ln_rho_ye;      /* [rho] */
    const double *liquid_ln_T;    /* [liquid_T] */
    const double *solid_ln_T;     /* [solid_T] */
    const double *cold;           /* [cold][nuclide][3] */
    const double *liquid;         /* [rho][liquid_T][nuclide][3][3] */
    const double *solid;          /* [solid_part][rho][solid_T][nuclide][3][3] */
    double quantum_limit, anharmonic_cubic;
    int32_t mixing_correction, stabilize;
} eostab_ion_data;

/* eostab_data, and the datasets that came with format 3. Each is 0 or NULL for a file that lacks it. Set base.size to
 * sizeof(eostab_data_3), and give &base to the calls that make a table. */
typedef struct eostab_data_3 {
    eostab_data base;
    double melting_rise, melting_width;
    const double *mass;  /* [species] */
    const double *guard; /* [19], from the ions group */
    /* The equilibrium group. With it, cold, thermal and node_flags have one phase and not two. */
    const float *fields;        /* [node][rho][T][11][2][2] */
    const uint16_t *high_flags; /* [node][rho][T] */
} eostab_data_3;

/* A sentence for a status. The text is static, and never NULL. */
const char *eostab_message(int status);

/* ---- Making tables. On failure *table is NULL. ---- */

/* Checks the arrays and makes a table from a copy of them. If `reason` is not NULL, it is pointed at static text that
 * says what was wrong. */
int eostab_create(const eostab_data *data, eostab_table **table, const char **reason);

/* The same without the copy: the arrays must stay unchanged until the table is freed, which calls release(owner)
 * unless `release` is NULL. On failure it is not called. */
int eostab_adopt(const eostab_data *data, void (*release)(void *owner), void *owner, eostab_table **table,
                 const char **reason);

/* The same two for all of a file's groups. `ions` is NULL for an axis table, and then `electrons` may be too. */
int eostab_create_groups(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions,
                         eostab_table **table, const char **reason);
int eostab_adopt_groups(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions,
                        void (*release)(void *owner), void *owner, eostab_table **table, const char **reason);

/* A new table for one composition that `table` spans, with its settings and, to rounding, its results, but faster.
 * It does not depend on `table` afterwards. A composition out of range is an error under every policy. */
int eostab_fix_composition(const eostab_table *table, const double *composition, eostab_table **fixed);

/* NULL is allowed. */
void eostab_free(eostab_table *table);

/* ---- One block of memory, to copy to a GPU or to broadcast ----
 *
 * A packed table holds no pointers, so its bytes work wherever they are copied to, for the same release of eostab on
 * the same kind of machine. A block must be aligned for doubles, as malloc's are. */

/* In bytes; 0 for a NULL table. */
size_t eostab_block_size(const eostab_table *table);

/* Copies the table, with its settings, into `size` bytes at `block`. */
int eostab_pack(const eostab_table *table, void *block, size_t size);

/* Checks that a block holds a whole table, and gives the block itself as that table. Nothing is copied, and
 * eostab_free leaves it alone. Its numbers are not checked again, so a block is no substitute for a file. */
int eostab_unpack(void *block, size_t size, eostab_table **table);

/* ---- Settings ---- */

/* A table starts with the order that its file names. */
int eostab_set_interpolation(eostab_table *table, int interpolation);
int eostab_set_policy(eostab_table *table, int policy);

/* A table starts with the widest vector instructions that the processor has. This sets a ceiling on them. */
int eostab_limit_instructions(eostab_table *table, int instructions);

/* ---- Questions. Those that return a value return -1 for a NULL table. A result pointer may be NULL. ---- */

int eostab_get_interpolation(const eostab_table *table);
int eostab_get_policy(const eostab_table *table);
int eostab_get_instructions(const eostab_table *table);
int eostab_species_count(const eostab_table *table);

/* 1 for a species table, and 0 for an axis table or the result of eostab_fix_composition. */
int eostab_serves_any_mixture(const eostab_table *table);

/* 1 if the table gives lepton_density, electron_pressure and gas_pressure. */
int eostab_has_electrons(const eostab_table *table);

/* The first place of a nuclide in a composition, counting from 0, or -1 if the table does not have it. */
int eostab_species_index(const eostab_table *table, int charge, int mass_number);

/* The nuclide at one place of a composition, and the least and greatest mass fraction that the table has for it. */
int eostab_species(const eostab_table *table, int index, int *charge, int *mass_number, double *least,
                   double *greatest);

/* The edges belong to the table, to within rounding. */
int eostab_limits(const eostab_table *table, double *rho_min, double *rho_max, double *T_min, double *T_max);

/* Matter is solid at and below this temperature. It is a closed form, so rho need not be inside the table. */
int eostab_melting_temperature(const eostab_table *table, double rho, const double *composition, double *T);

/* ---- Lookup ----
 *
 * Where the results are NaN, rho and T still repeat the input, if they were given.
 *
 * In a batch, species j of point i is composition[i * point_stride + j * species_stride]. So the strides are (0, 1)
 * for one composition at all points, (species, 1) for C's x[count][species], and (1, count) for x[species][count].
 * A batch does every point, whatever fails. It returns the status of the first that failed, and puts its index,
 * counting from 0, in *failed (`count` if none did). `failed` may be NULL. */

int eostab_evaluate(const eostab_table *table, double rho, double T, const double *composition, int extras,
                    eostab_state *state);

int eostab_evaluate_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                          const double *composition, size_t point_stride, size_t species_stride,
                          const eostab_columns *out, size_t *failed);

/* ---- Inversion ----
 *
 * Finds the state at which the pair's quantities equal `first` and `second`, to 1e-12. It always ends.
 *
 * `guess` estimates T if rho is given, and rho otherwise. It changes the time taken, and not the result beyond
 * rounding. Pass 0 (NULL for a batch) if you have none.
 *
 * Of several solutions it returns the hottest if rho is given, and the densest if T is. With neither, a liquid comes
 * before a solid and both before their mixture, and within a phase the densest comes first. A solution gives way to
 * the next if it is unstable, or if the target is so near a zero crossing there that 1e-12 cannot be met.
 *
 * In the latent-heat gap the result is on the melting line, with solid_fraction from the lever rule. The derivatives
 * there are those at constant solid_fraction. */

int eostab_invert(const eostab_table *table, int pair, double first, double second, double guess,
                  const double *composition, int extras, eostab_state *state);

int eostab_invert_batch(const eostab_table *table, int pair, size_t count, const double *first, const double *second,
                        const double *guess, const double *composition, size_t point_stride, size_t species_stride,
                        const eostab_columns *out, size_t *failed);

/* ---- Tables in nuclear equilibrium only. Other tables return EOSTAB_NOT_IN_TABLE. ----
 *
 * Such a table is an axis table with one species, which stands for all protons, bound or free. So in every call its
 * composition is one number, Y_e. */

/* The policy applies as it does to a lookup. */
int eostab_equilibrium(const eostab_table *table, double rho, double T, const double *ye, eostab_nuclei *nuclei);

/* ---- Species tables only. Other tables return EOSTAB_NOT_IN_TABLE. ---- */

/* Partial derivatives by each mass fraction, at constant rho, T and other fractions, with no normalising. Each result
 * has a place for every species, and may be NULL. dF_dX is minus infinity for an absent species. At the melting point
 * they are the crystal's. The policy applies as it does to a lookup. */
int eostab_composition_derivatives(const eostab_table *table, double rho, double T, const double *composition,
                                   double *dP_dX, double *de_dX, double *dF_dX);

/* Species j of point i goes to dP_dX[i * out_point_stride + j * out_species_stride]. */
int eostab_composition_derivatives_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                                         const double *composition, size_t point_stride, size_t species_stride,
                                         double *dP_dX, double *de_dX, double *dF_dX, size_t out_point_stride,
                                         size_t out_species_stride, size_t *failed);

/* Lookup and inversion for the average ion, as in the Helmholtz EOS: one species of real mass number abar and charge
 * zbar, with no entropy of mixing. It is interpolated between the table's nuclides, so zbar must lie within their
 * charges, or below 1 if the table has hydrogen. In a batch, point i has abar[i * stride] and zbar[i * stride]. */
int eostab_evaluate_average(const eostab_table *table, double rho, double T, double abar, double zbar, int extras,
                            eostab_state *state);

int eostab_invert_average(const eostab_table *table, int pair, double first, double second, double guess, double abar,
                          double zbar, int extras, eostab_state *state);

int eostab_evaluate_average_batch(const eostab_table *table, size_t count, const double *rho, const double *T,
                                  const double *abar, const double *zbar, size_t stride, const eostab_columns *out,
                                  size_t *failed);

int eostab_invert_average_batch(const eostab_table *table, int pair, size_t count, const double *first,
                                const double *second, const double *guess, const double *abar, const double *zbar,
                                size_t stride, const eostab_columns *out, size_t *failed);

int eostab_melting_temperature_average(const eostab_table *table, double rho, double abar, double zbar, double *T);

#ifdef __cplusplus
}
#endif

#endif

/* released_caller TABLE: a program as it was compiled against release 1.1, which reads a species table by itself and
 * hands it to eostab_create_groups. So it does not include today's eostab.h, and these declarations must never change.
 * Each line of input is rho, T and three mass fractions. Each line of output is P, e, s, c_V and dP/drho. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

#ifndef EOSTAB_H /* recompiled_caller.c has today's declarations */
typedef struct {
    size_t size, species_count, node_count, rho_count, T_count, background_count;
    const void *charge, *mass_number, *axis_points, *mass_fractions, *limits, *ln_rho_ye, *ln_T, *background_ln_T,
        *background, *eta, *cold, *thermal, *node_flags;
    double gamma_melt;
    int32_t default_order;
} Data;

typedef struct {
    size_t size;
    const void *cold, *thermal, *leptons;
    double photon_constant;
} Electrons;

typedef struct {
    size_t size, nuclide_count, cold_count, rho_count, liquid_T_count, solid_T_count, solid_part_count;
    const void *cold_ln_rho_ye, *ln_rho_ye, *liquid_ln_T, *solid_ln_T, *cold, *liquid, *solid;
    double quantum_limit, anharmonic_cubic;
    int32_t mixing_correction, stabilize;
} Ions;

typedef struct {
    double rho, T, free_energy, pressure, energy, entropy, enthalpy, cv, others[8], dP_drho, rest[22];
    int32_t flags, cause;
} State;

typedef void Table;

int eostab_create_groups(const Data *, const Electrons *, const Ions *, Table **table, const char **reason);
int eostab_evaluate(const Table *table, double rho, double T, const double *x, int extras, State *state);
void eostab_free(Table *table);
#endif

static hid_t file;
static void *arrays[32];
static int array_count;

/* `length` gets that of the first dimension, unless it is NULL. */
static const void *dataset(const char *name, size_t *length) {
    const hid_t id = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(id), stored = H5Dget_type(id);
    const hid_t type = H5Tget_class(stored) == H5T_FLOAT ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT32;
    hsize_t shape[6] = {0};
    void *values = arrays[array_count++] = calloc((size_t)H5Sget_simple_extent_npoints(space), sizeof(double));
    if (H5Sget_simple_extent_dims(space, shape, NULL) < 0 || H5Dread(id, type, H5S_ALL, H5S_ALL, 0, values) < 0) exit(2);
    if (length) *length = (size_t)shape[0];
    H5Tclose(stored), H5Sclose(space), H5Dclose(id);
    return values;
}

static double number(const char *name) { return *(const double *)dataset(name, NULL); }
static int32_t integer(const char *name) { return *(const int32_t *)dataset(name, NULL); }

int main(int argc, char **argv) {
    Data d;
    Electrons e;
    Ions i;
    /* The structs start dirty, as they may on a stack, so a member that is not set below holds garbage. */
    memset(&d, 0xa5, sizeof d), memset(&e, 0xa5, sizeof e), memset(&i, 0xa5, sizeof i);
    d.size = sizeof d, e.size = sizeof e, i.size = sizeof i;
    d.node_count = 0;
    if (argc != 2 || (file = H5Fopen(argv[1], H5F_ACC_RDONLY, H5P_DEFAULT)) < 0) return 2;
    d.charge = dataset("runtime/charge", &d.species_count);
    d.mass_number = dataset("runtime/mass_number", &i.nuclide_count);
    d.limits = dataset("runtime/limits", NULL);
    d.ln_rho_ye = dataset("runtime/ln_rho_ye", &d.rho_count);
    d.ln_T = dataset("runtime/ln_T", &d.T_count);
    d.background_ln_T = dataset("runtime/background_ln_T", &d.background_count);
    d.background = dataset("runtime/background", NULL);
    d.eta = dataset("runtime/eta", NULL);
    d.gamma_melt = number("runtime/gamma_melt");
    d.default_order = integer("runtime/default_order");
    e.cold = dataset("electrons/cold", NULL);
    e.thermal = dataset("electrons/thermal", NULL);
    e.leptons = dataset("electrons/leptons", NULL);
    e.photon_constant = number("electrons/photon_constant");
    i.cold_ln_rho_ye = dataset("ions/cold_ln_rho_ye", &i.cold_count);
    i.ln_rho_ye = dataset("ions/ln_rho_ye", &i.rho_count);
    i.liquid_ln_T = dataset("ions/liquid_ln_T", &i.liquid_T_count);
    i.solid_ln_T = dataset("ions/solid_ln_T", &i.solid_T_count);
    i.cold = dataset("ions/cold", NULL);
    i.liquid = dataset("ions/liquid", NULL);
    i.solid = dataset("ions/solid", &i.solid_part_count);
    i.quantum_limit = number("ions/quantum_limit");
    i.anharmonic_cubic = number("ions/anharmonic_cubic");
    i.mixing_correction = integer("ions/mixing_correction");
    i.stabilize = integer("ions/stabilize");
    H5Fclose(file);

    Table *table;
    const char *reason;
    if (eostab_create_groups(&d, &e, &i, &table, &reason) != 0) return fputs(reason, stderr), 1;
    while (array_count) free(arrays[--array_count]);
    for (double rho, T, x[3]; scanf("%lf %lf %lf %lf %lf", &rho, &T, &x[0], &x[1], &x[2]) == 5;) {
        State s;
        if (eostab_evaluate(table, rho, T, x, 0, &s) != 0) return 1;
        printf("%.17g %.17g %.17g %.17g %.17g\n", s.pressure, s.energy, s.entropy, s.cv, s.dP_drho);
    }
    eostab_free(table);
    return 0;
}

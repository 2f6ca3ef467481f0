/* eostab_open: reads a table file through libhdf5, with the checks and messages of eostab/storage/reader.py.
 * This is the loader's only file to compile; its parts are the headers beside it. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include <fenv.h>
#include <pthread.h>

#include "describe.h"
#include "file.h"
#include "groups.h"

/* Most builds of libhdf5 are not thread safe. */
static pthread_mutex_t hdf5_lock = PTHREAD_MUTEX_INITIALIZER;

/* Either sign marks a species table, so that the loss of the other is reported as damage. */
static int is_species_table(hid_t file, int version) {
    if (version < 3) return version == 2;
    return H5Lexists(file, IONS.name, H5P_DEFAULT) > 0 ||
           H5Aexists_by_name(file, RUNTIME.name, "species", H5P_DEFAULT) > 0;
}

static int read_root(Reading *reading, hid_t file) {
    long long version = 0;
    int status = read_integer(reading, file, "format_version", &version);
    if (status != EOSTAB_OK) return status;
    if (version < 1)
        return fail(reading, EOSTAB_NOT_A_TABLE, "is not an eostab table: it has no valid format_version attribute");
    if (version > NEWEST_VERSION)
        return fail(reading, EOSTAB_NEWER_FORMAT,
                    "has format version %lld, newer than the %d that this eostab reads: upgrade eostab", version,
                    NEWEST_VERSION);
    reading->version = (int)version;
    reading->species_table = is_species_table(file, reading->version);
    for (int d = 0; d < DIMENSION_COUNT; d++) reading->lengths[d] = (hsize_t)FIXED_LENGTHS[d];
    const int in_equilibrium =
        version >= 3 && !reading->species_table && H5Lexists(file, EQUILIBRIUM.name, H5P_DEFAULT) > 0;
    if (in_equilibrium) reading->lengths[PHASE] = 1;
    status = read_group(reading, file, &RUNTIME, 1);
    /* The axis tables of release 1.0 have no electrons group. */
    if (status == EOSTAB_OK) status = read_group(reading, file, &ELECTRONS, version > 1);
    if (status == EOSTAB_OK && reading->species_table) status = read_group(reading, file, &IONS, 1);
    if (status == EOSTAB_OK && in_equilibrium) status = read_group(reading, file, &EQUILIBRIUM, 1);
    return status;
}

/* With `text`, it only describes the table there. */
static int read_file(Reading *reading, char *text, size_t text_size) {
    int status = check_file(reading);
    if (status != EOSTAB_OK) return status;
    /* These macros switch off libhdf5's printing of errors, and then restore whatever handler the program had. */
    H5E_BEGIN_TRY {
        File file;
        status = open_file(reading, &file);
        if (status == EOSTAB_OK)
            status = text ? describe_root(reading, file.id, text, text_size) : read_root(reading, file.id);
        close_file(&file);
        H5Eclear2(H5E_DEFAULT);
    }
    H5E_END_TRY;
    return status;
}

static void free_arrays(void *owner) {
    Arrays *arrays = owner;
    for (int k = 0; arrays && k < DATASET_COUNT; k++) free(arrays->values[k]);
    free(arrays);
}

static eostab_data runtime_data(const Reading *reading) {
    void *const *values = reading->arrays->values;
    return (eostab_data){
        .size = sizeof(eostab_data_3),
        .species_count = (size_t)reading->lengths[SPECIES],
        .node_count = (size_t)reading->lengths[NODE],
        .rho_count = (size_t)reading->lengths[RHO],
        .T_count = (size_t)reading->lengths[TEMPERATURE],
        .background_count = (size_t)reading->lengths[BACKGROUND_T],
        .charge = values[CHARGE],
        .mass_number = values[MASS_NUMBER],
        .axis_points = values[AXIS_POINTS],
        .mass_fractions = values[MASS_FRACTIONS],
        .limits = values[LIMITS],
        .ln_rho_ye = values[LN_RHO_YE],
        .ln_T = values[LN_T],
        .background_ln_T = values[BACKGROUND_LN_T],
        .background = values[BACKGROUND],
        .eta = values[ETA],
        .cold = values[COLD],
        .thermal = values[THERMAL],
        .node_flags = values[NODE_FLAGS],
        .gamma_melt = *(const double *)values[GAMMA_MELT],
        .default_order = *(const int32_t *)values[DEFAULT_ORDER],
    };
}

static eostab_data_3 whole_data(const Reading *reading) {
    void *const *values = reading->arrays->values;
    return (eostab_data_3){
        .base = runtime_data(reading),
        .melting_rise = values[MELTING_RISE] ? *(const double *)values[MELTING_RISE] : 0,
        .melting_width = values[MELTING_WIDTH] ? *(const double *)values[MELTING_WIDTH] : 0,
        .mass = values[MASS],
        .guard = values[GUARD],
        .fields = values[FIELDS],
        .high_flags = values[HIGH_FLAGS],
    };
}

static eostab_electron_data electron_data(const Reading *reading) {
    void *const *values = reading->arrays->values;
    return (eostab_electron_data){
        .size = sizeof(eostab_electron_data),
        .cold = values[ELECTRON_COLD],
        .thermal = values[ELECTRON_THERMAL],
        .leptons = values[LEPTONS],
        .photon_constant = *(const double *)values[PHOTON_CONSTANT],
    };
}

static eostab_ion_data ion_data(const Reading *reading) {
    void *const *values = reading->arrays->values;
    return (eostab_ion_data){
        .size = sizeof(eostab_ion_data),
        .nuclide_count = (size_t)reading->lengths[NUCLIDE],
        .cold_count = (size_t)reading->lengths[ION_COLD_RHO],
        .rho_count = (size_t)reading->lengths[ION_RHO],
        .liquid_T_count = (size_t)reading->lengths[LIQUID_T],
        .solid_T_count = (size_t)reading->lengths[SOLID_T],
        .solid_part_count = (size_t)reading->lengths[SOLID_PART],
        .cold_ln_rho_ye = values[ION_COLD_LN_RHO_YE],
        .ln_rho_ye = values[ION_LN_RHO_YE],
        .liquid_ln_T = values[LIQUID_LN_T],
        .solid_ln_T = values[SOLID_LN_T],
        .cold = values[ION_COLD],
        .liquid = values[ION_LIQUID],
        .solid = values[ION_SOLID],
        .quantum_limit = *(const double *)values[QUANTUM_LIMIT],
        .anharmonic_cubic = *(const double *)values[ANHARMONIC_CUBIC],
        .mixing_correction = *(const int32_t *)values[MIXING_CORRECTION],
        .stabilize = *(const int32_t *)values[STABILIZE],
    };
}

static int make_table(Reading *reading, eostab_table **table) {
    const int has_electrons = reading->arrays->values[ELECTRONS.first] != NULL;
    const eostab_data_3 data = whole_data(reading);
    const eostab_electron_data electrons = has_electrons ? electron_data(reading) : (eostab_electron_data){0};
    const eostab_ion_data ions = reading->species_table ? ion_data(reading) : (eostab_ion_data){0};
    const char *reason;
    int status =
        eostab_adopt_groups(&data.base, has_electrons ? &electrons : NULL, reading->species_table ? &ions : NULL,
                            free_arrays, reading->arrays, table, &reason);
    /* A species table has made its own polynomials of these, and never reads them again. */
    static const int spent[] = {ELECTRON_THERMAL, ION_LIQUID, ION_SOLID};
    for (size_t k = 0; reading->species_table && k < sizeof spent / sizeof *spent; k++) {
        free(reading->arrays->values[spent[k]]);
        reading->arrays->values[spent[k]] = NULL;
    }
    if (status == EOSTAB_OK) return status;
    return status == EOSTAB_NO_MEMORY ? too_large(reading) : damaged(reading, reason);
}

/* A host that traps floating-point exceptions would stop at one inside libhdf5, whose version 1.14.3 is reported to
 * raise one as it starts. So traps are off meanwhile, and the host gets back its own traps and exception flags. */
static int load(Reading *reading, eostab_table **table, char *text, size_t text_size) {
    fenv_t host;
    feholdexcept(&host);
    pthread_mutex_lock(&hdf5_lock);
    int status = read_file(reading, text, text_size);
    pthread_mutex_unlock(&hdf5_lock);
    if (status == EOSTAB_OK && table) status = make_table(reading, table);
    fesetenv(&host);
    return status;
}

static void write_fault(const Reading *reading, char *message, size_t message_size) {
    size_t length = strlen(reading->path), hidden = length > LONGEST_PATH ? length - LONGEST_PATH : 0;
    snprintf(message, message_size, "%s%s %s", hidden ? "..." : "", reading->path + hidden, reading->fault);
}

int eostab_open(const char *path, eostab_table **table, char *message, size_t message_size) {
    if (!message) message_size = 0;
    if (table) *table = NULL;
    if (!path || !*path || !table) {
        snprintf(message, message_size, "eostab_open needs a path, and a place for the table");
        return EOSTAB_BAD_ARGUMENT;
    }

    Reading reading = {.path = path, .arrays = calloc(1, sizeof(Arrays))};
    int status = reading.arrays ? load(&reading, table, NULL, 0) : too_large(&reading);
    if (status == EOSTAB_OK) {
        if (message_size) *message = '\0';
        return status;
    }

    free_arrays(reading.arrays);
    write_fault(&reading, message, message_size);
    return status;
}

int eostab_describe(const char *path, char *text, size_t text_size) {
    if (!path || !text) return EOSTAB_BAD_ARGUMENT;
    Reading reading = {.path = path};
    int status = load(&reading, NULL, text, text_size);
    if (status != EOSTAB_OK) write_fault(&reading, text, text_size);
    return status;
}

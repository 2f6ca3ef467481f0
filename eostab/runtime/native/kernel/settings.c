/* A table's settings, the questions that it answers about itself, and the text of each status. */
#include "internal.h"

const char *eostab_message(int status) {
    switch (status) {
    case EOSTAB_OK: return "success";
    case EOSTAB_NO_SOLUTION: return "no state in the table reaches the target";
    case EOSTAB_COMPOSITION_OUT_OF_RANGE: return "a mass fraction, or the mean charge, is outside the table's range";
    case EOSTAB_T_OUT_OF_RANGE: return "the temperature is outside the table's range";
    case EOSTAB_RHO_OUT_OF_RANGE: return "the density is outside the table's range";
    case EOSTAB_COMPOSITION_NOT_SPANNED: return "a species that the table holds fixed has another mass fraction";
    case EOSTAB_INVALID_COMPOSITION:
        return "mass fractions must be between 0 and 1, and sum to 1, with some charged species; "
               "an average ion needs abar >= 1 and 0 < zbar <= abar";
    case EOSTAB_INVALID_INPUT: return "an input is NaN or infinite, or a density or temperature is not positive";
    case EOSTAB_TOO_COLD: return "the state is colder than the table";
    case EOSTAB_TOO_THIN: return "the state is thinner than the table";
    case EOSTAB_TOO_HOT: return "the state is hotter than the table";
    case EOSTAB_TOO_DENSE: return "the state is denser than the table";
    case EOSTAB_BAD_ARGUMENT: return "a pointer that is needed is NULL, or a constant is unknown";
    case EOSTAB_NO_MEMORY: return "not enough memory";
    case EOSTAB_DAMAGED_TABLE: return "the table is damaged";
    case EOSTAB_UNREADABLE_FILE: return "the file cannot be read";
    case EOSTAB_NOT_A_TABLE: return "the file is not an eostab table";
    case EOSTAB_NEWER_FORMAT: return "the table has a newer format than this version of eostab reads";
    case EOSTAB_NOT_IN_TABLE: return "only a species table serves this call";
    default: return "unknown status";
    }
}

int eostab_widest_instructions(void) {
#ifdef EOSTAB_X86_VECTORS
    if (!__builtin_cpu_supports("fma")) return EOSTAB_PLAIN_C;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return EOSTAB_AVX512;
    if (__builtin_cpu_supports("avx2")) return EOSTAB_AVX2;
#endif
    return EOSTAB_PLAIN_C;
}

static Table *changeable(eostab_table *table) { return (Table *)(void *)table; }

int eostab_set_interpolation(eostab_table *table, int interpolation) {
    if (!table || (interpolation != EOSTAB_BICUBIC && interpolation != EOSTAB_BIQUINTIC)) return EOSTAB_BAD_ARGUMENT;
    changeable(table)->order = interpolation;
    return EOSTAB_OK;
}

int eostab_set_policy(eostab_table *table, int policy) {
    if (!table || policy < EOSTAB_POLICY_ERROR || policy > EOSTAB_POLICY_TOLERANT) return EOSTAB_BAD_ARGUMENT;
    changeable(table)->policy = policy;
    return EOSTAB_OK;
}

int eostab_limit_instructions(eostab_table *table, int instructions) {
    const int widest = eostab_widest_instructions();
    if (!table || instructions < EOSTAB_PLAIN_C || instructions > EOSTAB_AVX512) return EOSTAB_BAD_ARGUMENT;
    changeable(table)->instructions = instructions < widest ? instructions : widest;
    return EOSTAB_OK;
}

int eostab_get_interpolation(const eostab_table *table) { return table ? table_of(table)->order : -1; }
int eostab_get_policy(const eostab_table *table) { return table ? table_of(table)->policy : -1; }
int eostab_get_instructions(const eostab_table *table) { return table ? table_of(table)->instructions : -1; }
int eostab_species_count(const eostab_table *table) { return table ? table_of(table)->species_count : -1; }
int eostab_serves_any_mixture(const eostab_table *table) { return table ? table_of(table)->any_mixture : -1; }
int eostab_has_electrons(const eostab_table *table) { return table ? table_of(table)->arrays[LEPTONS].bytes > 0 : -1; }

int eostab_species_index(const eostab_table *table, int charge, int mass_number) {
    for (int j = 0; j < eostab_species_count(table); j++) {
        const Species *species = species_list(table_of(table)) + j;
        if (species->charge == charge && species->mass_number == mass_number) return j;
    }
    return -1;
}

int eostab_species(const eostab_table *table, int index, int *charge, int *mass_number, double *least,
                   double *greatest) {
    if (index < 0 || index >= eostab_species_count(table)) return EOSTAB_BAD_ARGUMENT;
    const Species *species = species_list(table_of(table)) + index;
    if (charge) *charge = species->charge;
    if (mass_number) *mass_number = species->mass_number;
    if (least) *least = species->least;
    if (greatest) *greatest = species->greatest;
    return EOSTAB_OK;
}

int eostab_limits(const eostab_table *table, double *rho_min, double *rho_max, double *T_min, double *T_max) {
    if (!table) return EOSTAB_BAD_ARGUMENT;
    if (rho_min) *rho_min = table_of(table)->rho_min;
    if (rho_max) *rho_max = table_of(table)->rho_max;
    if (T_min) *T_min = table_of(table)->T_min;
    if (T_max) *T_max = table_of(table)->T_max;
    return EOSTAB_OK;
}

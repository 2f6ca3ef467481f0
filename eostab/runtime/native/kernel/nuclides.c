/* What a species table knows of its nuclides, laid out for the sums that a lookup takes over them. */
#include "internal.h"

static void describe_nuclide(const Species *species, Nuclide *n) {
    n->Z = species->charge;
    n->Z_5_3 = pow(n->Z, 5.0 / 3);
    n->mass = species->mass;
    if (species->charge) set_ion_sums(1 / n->mass, n->Z, n->Z_5_3, log(n->Z), log(n->mass), n->sums);
    n->sums[SUM_TOTAL] = 1;
    n->sums[SUM_MASS] = species->charge > 0;
    n->sums[SUM_NEUTRALS] = species->charge ? 0 : 1 / n->mass;
}

/* How far a nuclide is from the usual isotope of its charge: A = 2 Z, but 1 for hydrogen. */
static double strangeness(const Nuclide *n) { return fabs(floor(n->mass + 0.5) - (n->Z == 1 ? 1 : 2 * n->Z)); }

static int comes_before(const Nuclide *a, const Nuclide *b) {
    return a->Z != b->Z ? a->Z < b->Z : strangeness(a) < strangeness(b);
}

/* The table's charges in order, each with the isotope that stands for it in the average ion. */
static void list_charges(Table *table, int32_t *by_charge) {
    Ions *ions = &table->ions;
    const Nuclide *nuclides = nuclide_list(table);
    for (;;) {
        const Nuclide *next = NULL;
        for (const Nuclide *n = nuclides; n < nuclides + table->species_count; n++)
            if (n->Z > ions->heaviest_charge && (!next || comes_before(n, next))) next = n;
        if (!next) return;
        if (ions->charge_count == 0) ions->ln_lightest_charge = log(ions->lightest_charge = next->Z);
        ions->heaviest_charge = next->Z;
        by_charge[ions->charge_count++] = (int32_t)(next - nuclides);
    }
}

/* A file has each charged nuclide once, in the order in which the species first list them. */
int eostab_list_nuclides(Table *table) {
    const Species *species = species_list(table);
    const size_t count = table->ions.surface_count = (size_t)table->species_count;
    Nuclide *nuclides = eostab_allocate(table, NUCLIDES, count, sizeof *nuclides);
    NuclideGroup *groups = eostab_allocate(table, NUCLIDE_GROUPS, count / GROUP + 1, sizeof *groups);
    int32_t *by_charge = eostab_allocate(table, BY_CHARGE, count, sizeof *by_charge);
    if (!nuclides || !groups || !by_charge) return 0;
    table->ions.first_repeat = table->species_count;
    for (int j = 0, found = 0; j < table->species_count; j++) {
        const int Z = species[j].charge, first = eostab_species_index((eostab_table *)table, Z, species[j].mass_number);
        NuclideGroup *group = groups + j / GROUP;
        describe_nuclide(species + j, nuclides + j);
        nuclides[j].first = first;
        nuclides[j].source = first < j ? nuclides[first].source : Z ? found++ : -1;
        if (first < j && j < table->ions.first_repeat) table->ions.first_repeat = j;
        group->ions[j % GROUP] = 1 / species[j].mass;
        group->share[j % GROUP] = Z ? nuclides[j].sums[SUM_Z] : pow(species[j].mass, -2.5);
        group->ln_Z[j % GROUP] = Z ? log(Z) : 0;
        group->ln_A[j % GROUP] = log(species[j].mass);
        if (Z) continue;
        table->ions.neutron_mass = species[j].mass;
        table->ions.least_rho_ye = 0;
    }
    list_charges(table, by_charge);
    return 1;
}

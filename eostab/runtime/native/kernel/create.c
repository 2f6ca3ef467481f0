/* Makes a table from a caller's arrays, or from a copy of them. */
#include "internal.h"

static int has_arrays(const eostab_data *d, const eostab_electron_data *e, const eostab_ion_data *i) {
    if (!(d->charge && d->mass_number && d->limits && d->ln_rho_ye && d->ln_T && d->background_ln_T && d->background &&
          d->eta))
        return 0;
    if (e && !(e->cold && e->thermal && e->leptons)) return 0;
    if (!format_3(d)->fields != !format_3(d)->high_flags || (format_3(d)->fields && i)) return 0;
    if (!i) return d->axis_points && d->mass_fractions && d->cold && d->thermal && d->node_flags;
    return e && i->cold_ln_rho_ye && i->ln_rho_ye && i->liquid_ln_T && i->solid_ln_T && i->cold && i->liquid &&
           i->solid;
}

static int make_table(const eostab_data *given, const eostab_electron_data *electrons, const eostab_ion_data *ions,
                      int copies, Table **table, const char **fault) {
    eostab_data_3 copy = {0};
    const eostab_data *data = &copy.base;
    if (!given) return EOSTAB_BAD_ARGUMENT;
    if (given->size == sizeof *given || given->size == sizeof copy)
        memcpy(&copy, given, given->size);
    else
        *fault = "size is not sizeof(eostab_data) or sizeof(eostab_data_3)";
    if (electrons && electrons->size != sizeof *electrons) *fault = "size is not sizeof(eostab_electron_data)";
    if (ions && ions->size != sizeof *ions) *fault = "size is not sizeof(eostab_ion_data)";
    if (*fault || !has_arrays(data, electrons, ions)) return EOSTAB_BAD_ARGUMENT;
    if ((*fault = eostab_find_fault(data, electrons, ions))) return EOSTAB_DAMAGED_TABLE;
    *table = eostab_assemble(data, electrons, ions);
    if (*table && (!copies || eostab_own_arrays(*table))) return EOSTAB_OK;
    eostab_free_table(*table);
    *table = NULL;
    return EOSTAB_NO_MEMORY;
}

static int hand_over(int status, Table *made, const char *fault, eostab_table **table, const char **reason) {
    if (table) *table = (eostab_table *)(void *)made;
    if (reason) *reason = fault ? fault : eostab_message(status);
    return status;
}

int eostab_adopt_groups(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions,
                        void (*release)(void *owner), void *owner, eostab_table **table, const char **reason) {
    const char *fault = NULL;
    Table *made = NULL;
    int status = make_table(table ? data : NULL, electrons, ions, 0, &made, &fault);
    if (made) {
        made->release = release;
        made->owner = owner;
    }
    return hand_over(status, made, fault, table, reason);
}

int eostab_create_groups(const eostab_data *data, const eostab_electron_data *electrons, const eostab_ion_data *ions,
                         eostab_table **table, const char **reason) {
    const char *fault = NULL;
    Table *made = NULL;
    int status = make_table(table ? data : NULL, electrons, ions, 1, &made, &fault);
    return hand_over(status, made, fault, table, reason);
}

int eostab_adopt(const eostab_data *data, void (*release)(void *owner), void *owner, eostab_table **table,
                 const char **reason) {
    return eostab_adopt_groups(data, NULL, NULL, release, owner, table, reason);
}

int eostab_create(const eostab_data *data, eostab_table **table, const char **reason) {
    return eostab_create_groups(data, NULL, NULL, table, reason);
}

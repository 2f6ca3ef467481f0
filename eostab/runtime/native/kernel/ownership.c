/* The three sources of a table's arrays: the caller's own, a copy of them, or another table at one composition. */
#include <stdlib.h>

#define LANES 1
#include "mixture.h"

static int check(const eostab_data *d, eostab_table **table, const char **fault) {
    if (table) *table = NULL;
    *fault = NULL;
    if (!d || !table) return EOSTAB_BAD_ARGUMENT;
    if (d->size != sizeof *d) {
        *fault = "size is not sizeof(eostab_data)";
        return EOSTAB_BAD_ARGUMENT;
    }
    if (!(d->charge && d->mass_number && d->axis_points && d->mass_fractions && d->limits && d->ln_rho_ye && d->ln_T &&
          d->background_ln_T && d->background && d->eta && d->cold && d->thermal && d->node_flags))
        return EOSTAB_BAD_ARGUMENT;
    *fault = eostab_find_fault(d);
    return *fault ? EOSTAB_DAMAGED_TABLE : EOSTAB_OK;
}

static int report(int status, const char *fault, const char **reason) {
    if (reason) *reason = fault ? fault : eostab_message(status);
    return status;
}

int eostab_adopt(const eostab_data *data, void (*release)(void *owner), void *owner, eostab_table **table,
                 const char **reason) {
    const char *fault;
    int status = check(data, table, &fault);
    if (status == EOSTAB_OK) status = eostab_assemble(data, NULL, table);
    if (status == EOSTAB_OK) {
        (*table)->release = release;
        (*table)->owner = owner;
    }
    return report(status, fault, reason);
}

/* Room for copies, one after another. With no memory it only counts the bytes. */
typedef struct {
    char *memory;
    size_t used;
} Arena;

static void *copy(Arena *arena, const void *from, size_t count, size_t item_size) {
    void *to = arena->memory ? memcpy(arena->memory + arena->used, from, count * item_size) : NULL;
    arena->used += (count * item_size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    return to;
}

static eostab_data copy_arrays(Arena *arena, const eostab_data *from) {
    size_t plane = from->rho_count * from->T_count, surfaces = from->node_count * PHASES;
    eostab_data to = *from;
#define COPY(name, count) to.name = copy(arena, from->name, count, sizeof *from->name)
    COPY(charge, from->species_count);
    COPY(mass_number, from->species_count);
    COPY(axis_points, from->species_count);
    COPY(mass_fractions, from->node_count * from->species_count);
    COPY(limits, 4);
    COPY(ln_rho_ye, from->rho_count);
    COPY(ln_T, from->T_count);
    COPY(background_ln_T, from->background_count);
    COPY(background, from->background_count * 3);
    COPY(eta, plane * NODE_SIZE);
    COPY(cold, surfaces * from->rho_count * 3);
    COPY(thermal, surfaces * plane * NODE_SIZE);
    COPY(node_flags, surfaces * plane);
    return to;
}

/* Returns the one block that holds the copy, or NULL. */
static void *duplicate(const eostab_data *from, eostab_data *to) {
    Arena arena = {NULL, 0};
    copy_arrays(&arena, from);
    arena.memory = malloc(arena.used);
    arena.used = 0;
    *to = copy_arrays(&arena, from);
    return arena.memory;
}

static int assemble_owning(const eostab_data *data, void *block, const eostab_table *parent, eostab_table **table) {
    int status = block ? eostab_assemble(data, parent, table) : EOSTAB_NO_MEMORY;
    if (status != EOSTAB_OK) {
        free(block);
        return status;
    }
    (*table)->release = free;
    (*table)->owner = block;
    return status;
}

int eostab_create(const eostab_data *data, eostab_table **table, const char **reason) {
    const char *fault;
    eostab_data own;
    int status = check(data, table, &fault);
    if (status == EOSTAB_OK) status = assemble_owning(&own, duplicate(data, &own), NULL, table);
    return report(status, fault, reason);
}

/* Adds up in the order of a lookup, so that the fixed table gives the same bits. */
static void sum_surfaces(const eostab_table *table, const Mixture *mixture, const double *nodes, size_t size,
                         double *sum) {
    enum { BLOCK = 1024 };
    for (size_t start = 0; start < size; start += BLOCK) {
        size_t end = start + BLOCK < size ? start + BLOCK : size;
        for (size_t k = start; k < end; k++) sum[k] = 0;
        for (int term = 0; term < mixture->terms; term++) {
            const double *node = nodes + ((size_t)mixture->first + table->term_offsets[term]) * size;
            double weight = mixture->weights[term];
            for (size_t k = start; k < end; k++) sum[k] += weight * node[k];
        }
    }
}

static void join_flags(const eostab_table *table, const Mixture *mixture, size_t size, uint16_t *flags) {
    for (int term = 0; term < mixture->terms; term++) {
        size_t node = (size_t)mixture->first + table->term_offsets[term];
        if (mixture->weights[term] == 0) continue;
        for (size_t k = 0; k < size; k++) flags[k] |= table->data.node_flags[node * size + k];
    }
}

int eostab_fix_composition(const eostab_table *table, const double *composition, eostab_table **fixed) {
    Mixture mixture;
    if (fixed) *fixed = NULL;
    if (!table || !fixed || (!composition && table->axis_count)) return EOSTAB_BAD_ARGUMENT;
    mix(table, composition, 0, 1, &mixture);
    if (mixture.status != EOSTAB_OK) return (int)mixture.status;

    /* Copy the nearest node below, then overwrite what differs. */
    eostab_data node = table->data, own;
    size_t rows = PHASES * node.rho_count, points = rows * node.T_count, below = (size_t)mixture.below;
    node.node_count = 1;
    node.cold += below * rows * 3;
    node.thermal += below * points * NODE_SIZE;
    node.node_flags += below * points;
    void *block = duplicate(&node, &own);
    for (int j = 0; block && j < table->species_count; j++) {
        ((int32_t *)own.axis_points)[j] = 0;
        ((double *)own.mass_fractions)[j] = fraction_of(&table->species[j], &mixture);
    }
    if (block && mixture.terms > 1) {
        sum_surfaces(table, &mixture, table->data.cold, rows * 3, (double *)own.cold);
        sum_surfaces(table, &mixture, table->data.thermal, points * NODE_SIZE, (double *)own.thermal);
        join_flags(table, &mixture, points, (uint16_t *)own.node_flags);
    }
    return assemble_owning(&own, block, table, fixed);
}

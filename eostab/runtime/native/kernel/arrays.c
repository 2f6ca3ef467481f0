/* The memory of a table: the arrays that it owns or borrows, and packing them all into one block. */
#ifdef __linux__
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for madvise */
#endif
#include <sys/mman.h>
#endif

#include "internal.h"

/* A block is only for the build of the kernel that packed it. Change this whenever the meaning of a Table changes. */
static const uint64_t BLOCK_SIGNATURE = UINT64_C(0x656f737461620200) + ((uint64_t)sizeof(Table) << 16);

enum { BLOCK_ALIGNMENT = 64 }; /* bytes: a cache line */

static void drop(Table *table, int array) {
    free(table->arrays[array].owned);
    memset(&table->arrays[array], 0, sizeof(Array));
}

void eostab_borrow(Table *table, int array, const void *start, size_t bytes) {
    drop(table, array);
    table->arrays[array].offset = bytes ? (uintptr_t)start - (uintptr_t)table : 0;
    table->arrays[array].bytes = bytes;
}

/* Scattered lookups in a large array miss the processor's cache of page addresses, unless the pages are huge. */
static void ask_for_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20, skipped = page - (uintptr_t)start % page;
    if (bytes > 2 * page) madvise(start + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

void *eostab_allocate(Table *table, int array, size_t count, size_t item_size) {
    /* A vector that straddles two cache lines takes twice as long to load. */
    char *memory = count < SIZE_MAX / 2 / item_size ? calloc(count * item_size + BLOCK_ALIGNMENT, 1) : NULL;
    if (!memory) return NULL;
    char *start = memory + (BLOCK_ALIGNMENT - (uintptr_t)memory % BLOCK_ALIGNMENT);
    ask_for_huge_pages(start, count * item_size);
    eostab_borrow(table, array, start, count * item_size);
    table->arrays[array].owned = memory;
    return start;
}

int eostab_own_arrays(Table *table) {
    for (int array = 0; array < ARRAYS; array++) {
        const void *borrowed = array_at(table, array);
        size_t bytes = table->arrays[array].bytes;
        if (table->arrays[array].owned || !bytes) continue;
        void *copy = eostab_allocate(table, array, bytes, 1);
        if (!copy) return 0;
        memcpy(copy, borrowed, bytes);
    }
    return 1;
}

/* Copies all but the arrays and their ownership. */
static void copy_settings(const Table *from, Table *to) {
    *to = *from;
    memset(to->arrays, 0, sizeof to->arrays);
    to->signature = to->block_bytes = 0;
    to->release = NULL;
    to->owner = NULL;
}

Table *eostab_borrow_table(const Table *table) {
    Table *twin = malloc(sizeof *twin);
    if (!twin) return NULL;
    copy_settings(table, twin);
    for (int array = 0; array < ARRAYS; array++)
        eostab_borrow(twin, array, array_at(table, array), table->arrays[array].bytes);
    return twin;
}

void eostab_free_table(Table *table) {
    if (!table || table->signature) return;
    for (int array = 0; array < ARRAYS; array++) drop(table, array);
    if (table->release) table->release(table->owner);
    free(table);
}

void eostab_free(eostab_table *table) { eostab_free_table((Table *)(void *)table); }

static size_t padded(size_t bytes) { return (bytes + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT; }

size_t eostab_block_size(const eostab_table *table) {
    if (!table) return 0;
    size_t bytes = padded(sizeof(Table));
    for (int array = 0; array < ARRAYS; array++) bytes += padded(table_of(table)->arrays[array].bytes);
    return bytes;
}

static int is_aligned(const void *block) { return block && (uintptr_t)block % sizeof(double) == 0; }

int eostab_pack(const eostab_table *handle, void *block, size_t size) {
    const Table *table = table_of(handle);
    if (!table || !is_aligned(block) || size < eostab_block_size(handle)) return EOSTAB_BAD_ARGUMENT;
    Table *packed = block;
    size_t used = padded(sizeof(Table));
    memset(block, 0, eostab_block_size(handle));
    copy_settings(table, packed);
    for (int array = 0; array < ARRAYS; array++) {
        size_t bytes = table->arrays[array].bytes;
        eostab_borrow(packed, array, memcpy((char *)block + used, array_at(table, array), bytes), bytes);
        used += padded(bytes);
    }
    packed->signature = BLOCK_SIGNATURE;
    packed->block_bytes = used;
    return EOSTAB_OK;
}

int eostab_unpack(void *block, size_t size, eostab_table **table) {
    Table *packed = block;
    if (table) *table = NULL;
    if (!table || !is_aligned(block)) return EOSTAB_BAD_ARGUMENT;
    if (size < sizeof(Table) || packed->signature != BLOCK_SIGNATURE) return EOSTAB_NOT_A_TABLE;
    if (size < packed->block_bytes) return EOSTAB_DAMAGED_TABLE;
    /* The block may have come from another processor. It is written to only then, so that ranks can share it. */
    if (packed->instructions > eostab_widest_instructions()) packed->instructions = eostab_widest_instructions();
    *table = block;
    return EOSTAB_OK;
}

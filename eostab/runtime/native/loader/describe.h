/* The line of eostab_describe, from a file's attributes. */
#ifndef EOSTAB_DESCRIBE_H
#define EOSTAB_DESCRIBE_H

#include <ctype.h>

#include "groups.h"

/* The root's attribute of fixed-length text, which the caller frees. NULL if there is none. */
static char *read_text(hid_t file, const char *name) {
    hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    char *text = NULL;
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0)
        text = calloc((size_t)H5Aget_storage_size(attribute) + 1, 1);
    if (text) H5Aread(attribute, type, text);
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

/* Cuts a config down to its entry `physics`, on one line. The entry ends at the next line that is not indented. */
static const char *physics_of(char *config) {
    char *start = config ? strstr(config, "\nphysics:") : NULL, *end = start;
    if (!start) return " physics: not recorded";
    for (const char *at = start; *at && (at == start || at[0] != '\n' || at[1] == ' '); at++) {
        if (isgraph((unsigned char)*at))
            *end++ = *at;
        else if (end == start || end[-1] != ' ')
            *end++ = ' ';
    }
    *end = '\0';
    return start;
}

static int describe_root(Reading *reading, hid_t file, char *text, size_t size) {
    const Group *groups[] = {&RUNTIME, &ELECTRONS, &IONS, &EQUILIBRIUM};
    char checksums[128] = "";
    for (size_t g = 0, used = 0; g < sizeof groups / sizeof *groups; g++) {
        long long checksum = -1;
        hid_t group;
        int status = open_object(reading, file, groups[g]->name, H5I_GROUP, &group);
        if (group >= 0) status = read_integer(reading, group, "checksum", &checksum), H5Oclose(group);
        if (status != EOSTAB_OK) return status;
        if (checksum >= 0)
            used += (size_t)snprintf(checksums + used, sizeof checksums - used, " %s=%lu", groups[g]->name,
                                     (unsigned long)(uint32_t)checksum);
    }
    if (!*checksums) return fail(reading, EOSTAB_NOT_A_TABLE, "is not an eostab table: it has no checksums");
    char *config = read_text(file, "config");
    snprintf(text, size, "%.1024s has the checksums%s and the%s", reading->path, checksums, physics_of(config));
    free(config);
    return EOSTAB_OK;
}

#endif

/* Reads a group's datasets, and verifies their types, shapes and checksum. */
#ifndef EOSTAB_GROUPS_H
#define EOSTAB_GROUPS_H

#include "crc32.h"
#include "faults.h"

#define BEST_COMPRESSION 1100 /* deflate cannot pass 1032 */

typedef struct {
    hid_t little_endian, big_endian, native;
    size_t bytes;
    const char *name;
} TypeIds;

static TypeIds type_ids(Type type) {
    if (type == FLOAT64) return (TypeIds){H5T_IEEE_F64LE, H5T_IEEE_F64BE, H5T_NATIVE_DOUBLE, 8, "float64"};
    if (type == FLOAT32) return (TypeIds){H5T_IEEE_F32LE, H5T_IEEE_F32BE, H5T_NATIVE_FLOAT, 4, "float32"};
    if (type == INT32) return (TypeIds){H5T_STD_I32LE, H5T_STD_I32BE, H5T_NATIVE_INT32, 4, "int32"};
    return (TypeIds){H5T_STD_U16LE, H5T_STD_U16BE, H5T_NATIVE_UINT16, 2, "uint16"};
}

static int bad_dataset(Reading *reading, const Group *group, int index, const char *fault, const char *detail) {
    return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (%s/%s %s%s)" AGAIN, group->name, DATASETS[index].name,
                fault, detail);
}

static int bad_group(Reading *reading, const Group *group, const char *before, const char *after) {
    return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (%s the group %s%s)" AGAIN, before, group->name, after);
}

static int is_stored(const Reading *reading, int index) {
    return DATASETS[index].since <= reading->version && !(reading->species_table && DATASETS[index].axis_tables_only);
}

/* Leaves *value alone unless the attribute is there and is one integer. netCDF stores that as an array of one. */
static int read_integer(Reading *reading, hid_t owner, const char *name, long long *value) {
    htri_t exists = H5Aexists(owner, name);
    if (exists == 0) return EOSTAB_OK;
    hid_t attribute = exists > 0 ? H5Aopen(owner, name, H5P_DEFAULT) : -1;
    if (attribute < 0) return hdf5_failure(reading);
    hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    int status = EOSTAB_OK;
    if (H5Tget_class(type) == H5T_INTEGER && H5Sget_simple_extent_npoints(space) == 1 &&
        H5Aread(attribute, H5T_NATIVE_LLONG, value) < 0)
        status = hdf5_failure(reading);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return status;
}

/* *object stays negative if there is nothing of that name and kind. */
static int open_object(Reading *reading, hid_t parent, const char *name, H5I_type_t kind, hid_t *object) {
    htri_t exists = H5Lexists(parent, name, H5P_DEFAULT);
    *object = -1;
    if (exists == 0) return EOSTAB_OK;
    hid_t found = exists > 0 ? H5Oopen(parent, name, H5P_DEFAULT) : -1;
    if (found < 0) return hdf5_failure(reading);
    if (H5Iget_type(found) == kind)
        *object = found;
    else
        H5Oclose(found);
    return EOSTAB_OK;
}

/* The first dataset that has a dimension sets its length. */
static int shape_fits(Reading *reading, int index, hid_t space) {
    const Dataset *dataset = &DATASETS[index];
    hsize_t shape[MAX_RANK];
    if (H5Sget_simple_extent_type(space) == H5S_NULL || H5Sget_simple_extent_ndims(space) != dataset->rank ||
        H5Sget_simple_extent_dims(space, shape, NULL) < 0)
        return 0;
    reading->counts[index] = 1;
    for (int axis = 0; axis < dataset->rank; axis++) {
        hsize_t *length = &reading->lengths[dataset->dimensions[axis]];
        if (shape[axis] == 0 || (*length && *length != shape[axis])) return 0;
        *length = shape[axis];
        reading->counts[index] *= (double)shape[axis];
    }
    return 1;
}

static int open_dataset(Reading *reading, const Group *group, hid_t parent, int index, hid_t *id) {
    const Dataset *dataset = &DATASETS[index];
    int status = open_object(reading, parent, dataset->name, H5I_DATASET, id);
    if (status != EOSTAB_OK) return status;
    if (*id < 0) return bad_dataset(reading, group, index, "is missing", "");
    TypeIds wanted = type_ids(dataset->type);
    hid_t type = H5Dget_type(*id), space = H5Dget_space(*id);
    if (H5Tequal(type, wanted.little_endian) <= 0 && H5Tequal(type, wanted.big_endian) <= 0)
        status = bad_dataset(reading, group, index, "has another type than ", wanted.name);
    else if (!shape_fits(reading, index, space))
        status = bad_dataset(reading, group, index, "has the wrong shape", "");
    H5Sclose(space);
    H5Tclose(type);
    return status;
}

/* Before anything is allocated: a small file can declare arrays that would take all the machine's memory. */
static int check_size(Reading *reading) {
    double bytes = 0;
    for (int k = 0; k < DATASET_COUNT; k++) bytes += reading->counts[k] * (double)type_ids(DATASETS[k].type).bytes;
    if (bytes > BEST_COMPRESSION * reading->file_bytes) return damaged(reading, "its arrays are larger than the file");
    return bytes < (double)(SIZE_MAX / 2) ? EOSTAB_OK : too_large(reading);
}

static int read_dataset(Reading *reading, int index, hid_t id, Crc *crc) {
    TypeIds type = type_ids(DATASETS[index].type);
    size_t count = (size_t)reading->counts[index];
    /* Zeroed, since libhdf5 skips what was never written. */
    void *values = reading->arrays->values[index] = calloc(count, type.bytes);
    if (!values) return too_large(reading);
    if (H5Dread(id, type.little_endian, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0) return hdf5_failure(reading);
    crc_add(crc, values, count * type.bytes);
    if (H5Tconvert(type.little_endian, type.native, count, values, NULL, H5P_DEFAULT) < 0) return hdf5_failure(reading);
    return EOSTAB_OK;
}

static int read_datasets(Reading *reading, const Group *group, hid_t parent) {
    hid_t ids[DATASET_COUNT];
    long long checksum = -1;
    int status = EOSTAB_OK;
    Crc crc;
    crc_start(&crc);
    for (int k = group->first; k < group->end; k++) {
        ids[k] = -1;
        if (status == EOSTAB_OK && is_stored(reading, k)) status = open_dataset(reading, group, parent, k, &ids[k]);
    }
    if (status == EOSTAB_OK) status = check_size(reading);
    if (status == EOSTAB_OK) status = read_integer(reading, parent, "checksum", &checksum);
    if (status == EOSTAB_OK && checksum < 0) status = bad_group(reading, group, "it has no checksum for", "");
    for (int k = group->first; k < group->end; k++) {
        if (ids[k] < 0) continue;
        if (status == EOSTAB_OK) status = read_dataset(reading, k, ids[k], &crc);
        H5Oclose(ids[k]);
    }
    if (status == EOSTAB_OK && checksum != crc.value)
        status = bad_group(reading, group, "the contents of", " do not match its checksum");
    return status;
}

static int read_group(Reading *reading, hid_t file, const Group *group, int required) {
    hid_t id;
    int status = open_object(reading, file, group->name, H5I_GROUP, &id);
    if (status != EOSTAB_OK || (id < 0 && !required)) return status;
    if (id < 0 && group == &RUNTIME)
        return fail(reading, EOSTAB_NOT_A_TABLE,
                    "is not a whole eostab table: it has no 'runtime' group (a copy saved from xarray leaves it out)");
    if (id < 0) return fail(reading, EOSTAB_DAMAGED_TABLE, "is damaged (the group %s is missing)" AGAIN, group->name);
    status = read_datasets(reading, group, id);
    H5Oclose(id);
    return status;
}

#endif

/* The Python binding of the kernel. It passes buffers through, and checks their sizes; _kernel.pyi has the calls. */
#define Py_LIMITED_API 0x030b0000
#include <Python.h>
#include <string.h>

#include "native/kernel/internal.h"

#define CAPSULE "eostab.table"
enum { MOST_VIEWS = QUANTITIES + 8, DATASETS = 13, STACK_SPECIES = 32 };

/* Buffers that are released together. After one failure, the rest are not taken. */
typedef struct {
    Py_buffer views[MOST_VIEWS];
    int count, failed;
} Views;

/* The memory of a contiguous array of `count` items, or NULL for None. */
static void *view(Views *views, PyObject *array, size_t count, size_t item_size, int flags) {
    Py_buffer *buffer = &views->views[views->count];
    if (views->failed || array == Py_None) return NULL;
    if ((views->failed = PyObject_GetBuffer(array, buffer, flags) < 0)) return NULL;
    views->count++;
    if ((views->failed = (size_t)buffer->len != count * item_size))
        PyErr_SetString(PyExc_ValueError, "an array has the wrong size");
    return buffer->buf;
}

static const double *input(Views *views, PyObject *array, size_t count) {
    return view(views, array, count, sizeof(double), PyBUF_SIMPLE);
}

static double *output(Views *views, PyObject *array, size_t count) {
    return view(views, array, count, sizeof(double), PyBUF_WRITABLE);
}

static void release(Views *views) {
    while (views->count) PyBuffer_Release(&views->views[--views->count]);
}

static void release_datasets(void *views) {
    release(views);
    PyMem_Free(views);
}

static void free_table(PyObject *capsule) { eostab_free(PyCapsule_GetPointer(capsule, CAPSULE)); }

static int to_table(PyObject *capsule, void *table) {
    return (*(eostab_table **)table = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static PyObject *wrap(eostab_table *table) {
    PyObject *capsule = PyCapsule_New(table, CAPSULE, free_table);
    if (!capsule) eostab_free(table);
    return capsule;
}

static PyObject *adopt(PyObject *module, PyObject *args) {
    PyObject *a[DATASETS];
    Py_ssize_t species, nodes, rows, columns, background;
    int order, policy, instructions, status;
    eostab_data d;
    eostab_table *table;
    const char *reason;
    (void)module;
    if (!PyArg_ParseTuple(args, "(nnnnn)(OOOOOOOOOOOOO)diiii", &species, &nodes, &rows, &columns, &background, a, a + 1,
                          a + 2, a + 3, a + 4, a + 5, a + 6, a + 7, a + 8, a + 9, a + 10, a + 11, a + 12, &d.gamma_melt,
                          &d.default_order, &order, &policy, &instructions))
        return NULL;
    Views *views = PyMem_Calloc(1, sizeof *views);
    if (!views) return PyErr_NoMemory();
    d.size = sizeof d;
    d.species_count = (size_t)species;
    d.node_count = (size_t)nodes;
    d.rho_count = (size_t)rows;
    d.T_count = (size_t)columns;
    d.background_count = (size_t)background;
    size_t plane = d.rho_count * d.T_count, surfaces = d.node_count * PHASES;
    d.charge = view(views, a[0], d.species_count, sizeof(int32_t), PyBUF_SIMPLE);
    d.mass_number = view(views, a[1], d.species_count, sizeof(int32_t), PyBUF_SIMPLE);
    d.axis_points = view(views, a[2], d.species_count, sizeof(int32_t), PyBUF_SIMPLE);
    d.mass_fractions = input(views, a[3], d.node_count * d.species_count);
    d.limits = input(views, a[4], 4);
    d.ln_rho_ye = input(views, a[5], d.rho_count);
    d.ln_T = input(views, a[6], d.T_count);
    d.background_ln_T = input(views, a[7], d.background_count);
    d.background = input(views, a[8], d.background_count * 3);
    d.eta = input(views, a[9], plane * NODE_SIZE);
    d.cold = input(views, a[10], surfaces * d.rho_count * 3);
    d.thermal = input(views, a[11], surfaces * plane * NODE_SIZE);
    d.node_flags = view(views, a[12], surfaces * plane, sizeof(uint16_t), PyBUF_SIMPLE);
    if (views->failed) {
        release_datasets(views);
        return NULL;
    }
    Py_BEGIN_ALLOW_THREADS
    status = eostab_adopt(&d, release_datasets, views, &table, &reason);
    Py_END_ALLOW_THREADS
    if (status != EOSTAB_OK) {
        release_datasets(views);
        PyErr_SetString(status == EOSTAB_NO_MEMORY ? PyExc_MemoryError : PyExc_ValueError, reason);
        return NULL;
    }
    eostab_set_interpolation(table, order);
    eostab_set_policy(table, policy);
    eostab_limit_instructions(table, instructions);
    return wrap(table);
}

static PyObject *instructions(PyObject *module, PyObject *capsule) {
    eostab_table *table;
    (void)module;
    return to_table(capsule, &table) ? PyLong_FromLong(eostab_get_instructions(table)) : NULL;
}

static PyObject *fix(PyObject *module, PyObject *args) {
    eostab_table *table, *fixed = NULL;
    PyObject *composition;
    Views views;
    int status = EOSTAB_OK;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&O", to_table, &table, &composition)) return NULL;
    const double *x = input(&views, composition, (size_t)table->species_count);
    Py_BEGIN_ALLOW_THREADS
    if (!views.failed) status = eostab_fix_composition(table, x, &fixed);
    Py_END_ALLOW_THREADS
    release(&views);
    if (views.failed) return NULL;
    if (status == EOSTAB_NO_MEMORY) return PyErr_NoMemory();
    return fixed ? Py_BuildValue("iN", status, wrap(fixed)) : Py_BuildValue("iO", status, Py_None);
}

/* Keeps the GIL, since giving it up would cost more than the lookup. Returns None to leave the point to `batch`. */
static PyObject *point(PyObject *module, PyObject *args) {
    eostab_table *table;
    eostab_state state;
    PyObject *composition, *values;
    double first, second, guess, x[STACK_SPECIES];
    int pair, status;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&idddOO", to_table, &table, &pair, &first, &second, &guess, &composition, &values))
        return NULL;
    if (table->species_count > STACK_SPECIES) Py_RETURN_NONE;
    for (int j = 0; composition != Py_None && j < table->species_count; j++) {
        PyObject *item = PyList_GetItem(composition, j);
        if (!item || ((x[j] = PyFloat_AsDouble(item)) == -1 && PyErr_Occurred())) return NULL;
    }
    const double *given = composition == Py_None ? NULL : x;
    const int extras = EOSTAB_WITH_ETA | EOSTAB_WITH_COUPLING;
    status = pair == RHO_AND_T ? eostab_evaluate(table, first, second, given, extras, &state)
                               : eostab_invert(table, pair, first, second, guess, given, extras, &state);
    if (status != EOSTAB_OK) Py_RETURN_NONE;
    double *to = output(&views, values, QUANTITIES);
    if (to && !views.failed) memcpy(to, &state, QUANTITIES * sizeof(double));
    release(&views);
    return views.failed ? NULL : PyLong_FromLong(state.flags);
}

/* A composition is [species] for all points, or [species][count]. */
typedef struct {
    const double *x;
    size_t point_stride, species_stride;
} Fractions;

static Fractions fractions(Views *views, const eostab_table *table, PyObject *array, int varies, size_t count) {
    Fractions f;
    f.point_stride = varies ? 1 : 0;
    f.species_stride = varies ? count : 1;
    f.x = input(views, array, (size_t)table->species_count * f.species_stride);
    return f;
}

/* A lookup at an inversion's rho and T gives a pure phase; this puts back the mixtures. */
static void restore_gap(const eostab_table *table, size_t count, const double *rho, const double *T,
                        const double *solid, Fractions f, double *const *columns) {
    for (size_t i = 0; i < count; i++) {
        Result result;
        if (!(0 < solid[i] && solid[i] < 1)) continue;
        eostab_coexist(table, rho[i], T[i], solid[i], f.x ? f.x + i * f.point_stride : NULL, f.species_stride, &result);
        for (int q = 0; q < QUANTITIES; q++)
            if (columns[q]) columns[q][i] = result.values[q];
    }
}

static PyObject *batch(PyObject *module, PyObject *args) {
    eostab_table *table;
    eostab_columns out = {0};
    PyObject *firsts, *seconds, *guesses, *solids, *composition, *arrays, *flags;
    double *columns[QUANTITIES];
    Py_ssize_t length;
    int pair, varies, status = EOSTAB_OK;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&inOOOOOpO!O", to_table, &table, &pair, &length, &firsts, &seconds, &guesses, &solids,
                          &composition, &varies, &PyList_Type, &arrays, &flags))
        return NULL;
    if (PyList_Size(arrays) != QUANTITIES) return PyErr_Format(PyExc_ValueError, "%d columns are needed", QUANTITIES);
    size_t count = (size_t)length, failed = count;
    const double *first = input(&views, firsts, count), *second = input(&views, seconds, count);
    const double *guess = input(&views, guesses, count), *solid = input(&views, solids, count);
    Fractions f = fractions(&views, table, composition, varies, count);
    for (int q = 0; q < QUANTITIES; q++) columns[q] = output(&views, PyList_GetItem(arrays, q), count);
    memcpy(&out, columns, sizeof columns);
    out.flags = view(&views, flags, count, sizeof(int32_t), PyBUF_WRITABLE);
    if (!views.failed) {
        Py_BEGIN_ALLOW_THREADS
        status = pair == RHO_AND_T ? eostab_evaluate_batch(table, count, first, second, f.x, f.point_stride,
                                                           f.species_stride, &out, &failed)
                                   : eostab_invert_batch(table, pair, count, first, second, guess, f.x, f.point_stride,
                                                         f.species_stride, &out, &failed);
        if (solid && status != EOSTAB_BAD_ARGUMENT) restore_gap(table, count, first, second, solid, f, columns);
        Py_END_ALLOW_THREADS
    }
    release(&views);
    return views.failed ? NULL : Py_BuildValue("in", status, (Py_ssize_t)failed);
}

static PyObject *melting(PyObject *module, PyObject *args) {
    eostab_table *table;
    PyObject *densities, *composition, *temperatures;
    Py_ssize_t length;
    int varies, status = EOSTAB_OK;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&nOOpO", to_table, &table, &length, &densities, &composition, &varies, &temperatures))
        return NULL;
    size_t count = (size_t)length, failed = count;
    double *x = PyMem_Calloc((size_t)table->species_count, sizeof(double));
    if (!x) return PyErr_NoMemory();
    const double *rho = input(&views, densities, count);
    double *T = output(&views, temperatures, count);
    Fractions f = fractions(&views, table, composition, varies, count);
    Py_BEGIN_ALLOW_THREADS
    for (size_t i = 0; rho && T && !views.failed && i < count; i++) {
        for (int j = 0; f.x && j < table->species_count; j++) x[j] = f.x[i * f.point_stride + j * f.species_stride];
        int fault = eostab_melting_temperature(table, rho[i], f.x ? x : NULL, &T[i]);
        if (fault != EOSTAB_OK && status == EOSTAB_OK) {
            status = fault;
            failed = i;
        }
    }
    Py_END_ALLOW_THREADS
    PyMem_Free(x);
    release(&views);
    return views.failed ? NULL : Py_BuildValue("in", status, (Py_ssize_t)failed);
}

static PyMethodDef methods[] = {
    {"adopt", adopt, METH_VARARGS, NULL},     {"instructions", instructions, METH_O, NULL},
    {"fix", fix, METH_VARARGS, NULL},         {"point", point, METH_VARARGS, NULL},
    {"batch", batch, METH_VARARGS, NULL},     {"melting", melting, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_kernel", NULL, 0, methods, NULL, NULL, NULL, NULL};

PyMODINIT_FUNC PyInit__kernel(void) { return PyModuleDef_Init(&definition); }

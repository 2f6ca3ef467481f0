/* The Python binding of the kernel. It passes buffers through, and checks their sizes; _kernel.pyi has the calls. */
#include <pyconfig.h>
#ifndef Py_GIL_DISABLED /* free-threaded Python has no limited API */
#define Py_LIMITED_API 0x030b0000
#endif
#include <Python.h>
#include <time.h>

#include "native/kernel/internal.h"

#define CAPSULE "eostab.table"
enum { MOST_VIEWS = QUANTITIES + 8, STACK_SPECIES = 256 };
enum { BLOCK = 4096 }; /* points between looks at the clock: under a second of the slowest inversions */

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

/* A dataset in a dict of them, or NULL for None. One that is missing is a failure. */
static const void *dataset(Views *views, PyObject *group, const char *name, size_t count, size_t item_size) {
    PyObject *array = views->failed ? NULL : PyDict_GetItemString(group, name);
    if (array) return view(views, array, count, item_size, PyBUF_SIMPLE);
    if (!views->failed) PyErr_Format(PyExc_ValueError, "%s is missing", name);
    views->failed = 1;
    return NULL;
}

static const double *doubles(Views *views, PyObject *group, const char *name, size_t count) {
    return dataset(views, group, name, count, sizeof(double));
}

static double one_double(Views *views, PyObject *group, const char *name) {
    const double *value = doubles(views, group, name, 1);
    return views->failed || !value ? 0 : *value;
}

static int32_t one_integer(Views *views, PyObject *group, const char *name) {
    const int32_t *value = dataset(views, group, name, 1, sizeof *value);
    return views->failed || !value ? 0 : *value;
}

/* The length of a dataset's first dimension. */
static size_t length_of(Views *views, PyObject *group, const char *name) {
    PyObject *array = views->failed ? NULL : PyDict_GetItemString(group, name);
    Py_ssize_t length = array ? PyObject_Length(array) : 0;
    views->failed |= length < 0;
    return length < 0 ? 0 : (size_t)length;
}

static eostab_data_3 runtime_group(Views *views, PyObject *group) {
    eostab_data_3 all = {0};
    eostab_data d = {.size = sizeof all};
    d.species_count = length_of(views, group, "charge");
    d.node_count = length_of(views, group, "mass_fractions");
    d.rho_count = length_of(views, group, "ln_rho_ye");
    d.T_count = length_of(views, group, "ln_T");
    d.background_count = length_of(views, group, "background_ln_T");
    const size_t plane = d.rho_count * d.T_count;
    all.fields = dataset(views, group, "fields", d.node_count * plane * FIELDS_PER_NODE * FIELD_SIZE, sizeof(float));
    all.high_flags = dataset(views, group, "high_flags", d.node_count * plane, sizeof(uint16_t));
    const size_t surfaces = d.node_count * (all.fields ? 1 : PHASES);
    d.charge = dataset(views, group, "charge", d.species_count, sizeof(int32_t));
    d.mass_number = dataset(views, group, "mass_number", d.species_count, sizeof(int32_t));
    d.axis_points = dataset(views, group, "axis_points", d.node_count ? d.species_count : 0, sizeof(int32_t));
    d.mass_fractions = doubles(views, group, "mass_fractions", d.node_count * d.species_count);
    d.limits = doubles(views, group, "limits", 4);
    d.ln_rho_ye = doubles(views, group, "ln_rho_ye", d.rho_count);
    d.ln_T = doubles(views, group, "ln_T", d.T_count);
    d.background_ln_T = doubles(views, group, "background_ln_T", d.background_count);
    d.background = doubles(views, group, "background", d.background_count * 3);
    d.eta = doubles(views, group, "eta", plane * NODE_SIZE);
    d.cold = doubles(views, group, "cold", surfaces * d.rho_count * 3);
    d.thermal = doubles(views, group, "thermal", surfaces * plane * NODE_SIZE);
    d.node_flags = dataset(views, group, "node_flags", surfaces * plane, sizeof(uint16_t));
    d.gamma_melt = one_double(views, group, "gamma_melt");
    d.default_order = one_integer(views, group, "default_order");
    all.melting_rise = one_double(views, group, "melting_rise");
    all.melting_width = one_double(views, group, "melting_width");
    all.mass = doubles(views, group, "mass", d.species_count);
    all.base = d;
    return all;
}

static eostab_electron_data electrons_group(Views *views, PyObject *group, const eostab_data *d) {
    eostab_electron_data e;
    e.size = sizeof e;
    e.cold = doubles(views, group, "cold", d->rho_count * 3);
    e.thermal = doubles(views, group, "thermal", d->rho_count * d->T_count * NODE_SIZE);
    e.leptons = doubles(views, group, "leptons", d->rho_count * d->T_count * NODE_SIZE);
    e.photon_constant = one_double(views, group, "photon_constant");
    return e;
}

static eostab_ion_data ions_group(Views *views, PyObject *group, size_t nuclides) {
    eostab_ion_data i = {.size = sizeof i};
    i.nuclide_count = nuclides;
    i.cold_count = length_of(views, group, "cold_ln_rho_ye");
    i.rho_count = length_of(views, group, "ln_rho_ye");
    i.liquid_T_count = length_of(views, group, "liquid_ln_T");
    i.solid_T_count = length_of(views, group, "solid_ln_T");
    i.solid_part_count = length_of(views, group, "solid");
    const size_t row = i.rho_count * nuclides * NODE_SIZE;
    i.cold_ln_rho_ye = doubles(views, group, "cold_ln_rho_ye", i.cold_count);
    i.ln_rho_ye = doubles(views, group, "ln_rho_ye", i.rho_count);
    i.liquid_ln_T = doubles(views, group, "liquid_ln_T", i.liquid_T_count);
    i.solid_ln_T = doubles(views, group, "solid_ln_T", i.solid_T_count);
    i.cold = doubles(views, group, "cold", i.cold_count * nuclides * 3);
    i.liquid = doubles(views, group, "liquid", row * i.liquid_T_count);
    i.solid = doubles(views, group, "solid", row * i.solid_T_count * i.solid_part_count);
    i.quantum_limit = one_double(views, group, "quantum_limit");
    i.anharmonic_cubic = one_double(views, group, "anharmonic_cubic");
    i.mixing_correction = one_integer(views, group, "mixing_correction");
    i.stabilize = one_integer(views, group, "stabilize");
    return i;
}

static PyObject *adopt(PyObject *module, PyObject *args) {
    PyObject *runtime, *electrons, *ions;
    Py_ssize_t nuclides;
    int order, policy, instructions, status;
    eostab_electron_data e;
    eostab_ion_data i;
    eostab_table *table;
    const char *reason;
    (void)module;
    if (!PyArg_ParseTuple(args, "O!O!O!niii", &PyDict_Type, &runtime, &PyDict_Type, &electrons, &PyDict_Type, &ions,
                          &nuclides, &order, &policy, &instructions))
        return NULL;
    Views *views = PyMem_Calloc(1, sizeof *views);
    if (!views) return PyErr_NoMemory();
    const int has_electrons = PyDict_Size(electrons) > 0, has_ions = PyDict_Size(ions) > 0;
    eostab_data_3 d = runtime_group(views, runtime);
    if (has_electrons) e = electrons_group(views, electrons, &d.base);
    if (has_ions) i = ions_group(views, ions, (size_t)nuclides);
    if (has_ions) d.guard = doubles(views, ions, "guard", sizeof(Guard) / sizeof(double));
    if (views->failed) {
        release_datasets(views);
        return NULL;
    }
    Py_BEGIN_ALLOW_THREADS
    status = eostab_adopt_groups(&d.base, has_electrons ? &e : NULL, has_ions ? &i : NULL, release_datasets, views,
                                 &table, &reason);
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
    const double *x = input(&views, composition, (size_t)eostab_species_count(table));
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
    int pair, is_average, status;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&idddOpO", to_table, &table, &pair, &first, &second, &guess, &composition,
                          &is_average, &values))
        return NULL;
    const int count = is_average ? 2 : composition == Py_None ? 0 : eostab_species_count(table);
    if (count > STACK_SPECIES) Py_RETURN_NONE;
    for (int j = 0; j < count; j++) {
        PyObject *item = PyList_GetItem(composition, j);
        if (!item || ((x[j] = PyFloat_AsDouble(item)) == -1 && PyErr_Occurred())) return NULL;
    }
    const int extras = EOSTAB_WITH_ETA | EOSTAB_WITH_COUPLING;
    if (is_average)
        status = pair == RHO_AND_T
                     ? eostab_evaluate_average(table, first, second, x[0], x[1], extras, &state)
                     : eostab_invert_average(table, pair, first, second, guess, x[0], x[1], extras, &state);
    else
        status = pair == RHO_AND_T ? eostab_evaluate(table, first, second, count ? x : NULL, extras, &state)
                                   : eostab_invert(table, pair, first, second, guess, count ? x : NULL, extras, &state);
    if (status != EOSTAB_OK) Py_RETURN_NONE;
    double *to = output(&views, values, QUANTITIES);
    if (to && !views.failed) memcpy(to, &state, QUANTITIES * sizeof(double));
    release(&views);
    return views.failed ? NULL : PyLong_FromLong(state.flags);
}

/* A composition's rows are the table's species, or abar and zbar. It is [row] for all points, or [row][count]. */
typedef struct {
    PyObject *array;
    int varies, is_average;
} Rows;

static int to_rows(PyObject *tuple, void *to) {
    Rows *rows = to;
    return PyArg_ParseTuple(tuple, "Opp", &rows->array, &rows->varies, &rows->is_average);
}

static Composition composition_of(Views *views, const eostab_table *table, const Rows *rows, size_t count) {
    const size_t length = rows->varies ? count : 1;
    const double *x = input(views, rows->array, (size_t)(rows->is_average ? 2 : eostab_species_count(table)) * length);
    if (x && !views->failed && rows->is_average) return of_average_ion(x, x + length, (size_t)rows->varies);
    return of_fractions(x, (size_t)rows->varies, length);
}

static int run_batch(const eostab_table *table, int pair, size_t count, const double *first, const double *second,
                     const double *guess, Composition c, const eostab_columns *out, size_t *failed) {
    if (c.abar && pair == RHO_AND_T)
        return eostab_evaluate_average_batch(table, count, first, second, c.abar, c.zbar, c.point_stride, out, failed);
    if (c.abar)
        return eostab_invert_average_batch(table, pair, count, first, second, guess, c.abar, c.zbar, c.point_stride,
                                           out, failed);
    if (pair == RHO_AND_T)
        return eostab_evaluate_batch(table, count, first, second, c.x, c.point_stride, c.species_stride, out, failed);
    return eostab_invert_batch(table, pair, count, first, second, guess, c.x, c.point_stride, c.species_stride, out,
                               failed);
}

/* A lookup at an inversion's rho and T gives a pure phase; this puts back the mixtures. */
static void restore_gap(const Table *table, size_t count, const double *rho, const double *T, const double *solid,
                        Composition composition, double *const *columns, int32_t *flags) {
    Wanted wanted = flags ? want_flags() : 0;
    for (int q = 0; q < QUANTITIES; q++) wanted |= columns[q] ? want(q) : 0;
    for (size_t i = 0; i < count; i++) {
        if (!(0 < solid[i] && solid[i] < 1)) continue;
        Query query = query_of(RHO_AND_T, rho[i], T[i], 0, composition_from(composition, i), wanted);
        Result result;
        eostab_look_up_phase(table, &query, solid[i], &result);
        if (columns[Q_latent_heat]) result.values[Q_latent_heat] = columns[Q_latent_heat][i];
        for (int q = 0; q < QUANTITIES; q++)
            if (columns[q]) columns[q][i] = result.values[q];
        if (flags) flags[i] = result.flags;
    }
}

/* Lets Python handle a signal such as Ctrl-C. Taking the GIL can wait on other threads, so it is done only ten times a
 * second. Returns whether a handler raised an exception. */
static int is_interrupted(PyThreadState **thread, clock_t *last) {
    const clock_t now = clock();
    if (now - *last < CLOCKS_PER_SEC / 10) return 0;
    *last = now;
    PyEval_RestoreThread(*thread);
    const int raised = PyErr_CheckSignals() < 0;
    *thread = PyEval_SaveThread();
    return raised;
}

static PyObject *batch(PyObject *module, PyObject *args) {
    eostab_table *table;
    PyObject *firsts, *seconds, *guesses, *solids, *arrays, *masks;
    double *whole[QUANTITIES], *columns[QUANTITIES];
    Py_ssize_t length;
    int pair, status = EOSTAB_OK;
    Rows rows;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&inOOOOO&O!O", to_table, &table, &pair, &length, &firsts, &seconds, &guesses, &solids,
                          to_rows, &rows, &PyList_Type, &arrays, &masks))
        return NULL;
    if (PyList_Size(arrays) != QUANTITIES) return PyErr_Format(PyExc_ValueError, "%d columns are needed", QUANTITIES);
    size_t count = (size_t)length, failed = count;
    const double *first = input(&views, firsts, count), *second = input(&views, seconds, count);
    const double *guess = input(&views, guesses, count), *solid = input(&views, solids, count);
    const Composition composition = composition_of(&views, table, &rows, count);
    for (int q = 0; q < QUANTITIES; q++) whole[q] = output(&views, PyList_GetItem(arrays, q), count);
    int32_t *flags = view(&views, masks, count, sizeof(int32_t), PyBUF_WRITABLE);
    PyThreadState *thread = PyEval_SaveThread();
    clock_t last_check = count > BLOCK ? clock() : 0;
    for (size_t i = 0; i < count && !views.failed; i += BLOCK) {
        size_t points = count - i < BLOCK ? count - i : BLOCK, place;
        const Composition x = composition_from(composition, i);
        eostab_columns out = {0};
        for (int q = 0; q < QUANTITIES; q++) columns[q] = whole[q] ? whole[q] + i : NULL;
        memcpy(&out, columns, sizeof columns);
        out.flags = flags ? flags + i : NULL;
        int fault = run_batch(table, pair, points, first + i, second + i, guess ? guess + i : NULL, x, &out, &place);
        if (solid && fault < EOSTAB_BAD_ARGUMENT && table_of(table)->melting_width == 0)
            restore_gap(table_of(table), points, first + i, second + i, solid + i, x, columns, out.flags);
        if (fault != EOSTAB_OK && status == EOSTAB_OK) {
            status = fault;
            failed = i + place;
        }
        views.failed = i + BLOCK < count && is_interrupted(&thread, &last_check);
    }
    PyEval_RestoreThread(thread);
    release(&views);
    return views.failed ? NULL : Py_BuildValue("in", status, (Py_ssize_t)failed);
}

/* The arguments of a call at given densities and temperatures that fills one array of results. */
typedef struct {
    eostab_table *table;
    size_t count;
    const double *rho, *T;
    Rows rows;
    Composition composition;
    PyObject *results;
} Points;

/* Returns 0 if the arguments cannot be parsed. Otherwise the caller releases the views. */
static int parse_points(PyObject *args, Views *views, Points *p) {
    PyObject *densities, *temperatures;
    Py_ssize_t length;
    views->count = views->failed = 0;
    if (!PyArg_ParseTuple(args, "O&nOOO&O", to_table, &p->table, &length, &densities, &temperatures, to_rows, &p->rows,
                          &p->results))
        return 0;
    p->count = (size_t)length;
    p->rho = input(views, densities, p->count);
    p->T = input(views, temperatures, p->count);
    p->composition = composition_of(views, p->table, &p->rows, p->count);
    return 1;
}

static PyObject *derivatives(PyObject *module, PyObject *args) {
    int status = EOSTAB_OK;
    Points p;
    Views views;
    (void)module;
    if (!parse_points(args, &views, &p)) return NULL;
    const size_t each = p.count * (size_t)eostab_species_count(p.table);
    double *to = output(&views, p.results, BY_FRACTION * each), *parts[BY_FRACTION];
    for (size_t k = 0; to && !views.failed && k < BY_FRACTION; k++) parts[k] = to + k * each;
    Py_BEGIN_ALLOW_THREADS
    if (to && !views.failed)
        status = eostab_differentiate(table_of(p.table), p.count, p.rho, p.T, p.composition, parts, 1, p.count, NULL);
    Py_END_ALLOW_THREADS
    release(&views);
    return views.failed ? NULL : PyLong_FromLong(status);
}

/* The results are [member of eostab_nuclei][count]. Returns the status of the first point that failed. */
static PyObject *equilibrium(PyObject *module, PyObject *args) {
    enum { MEMBERS = sizeof(eostab_nuclei) / sizeof(double) };
    int status = EOSTAB_OK;
    Points p;
    Views views;
    (void)module;
    if (!parse_points(args, &views, &p)) return NULL;
    double *to = output(&views, p.results, MEMBERS * p.count);
    Py_BEGIN_ALLOW_THREADS
    for (size_t i = 0; p.rho && p.T && to && !views.failed && i < p.count; i++) {
        eostab_nuclei nuclei = {0};
        double members[MEMBERS];
        const int fault = eostab_equilibrium(p.table, p.rho[i], p.T[i], composition_from(p.composition, i).x, &nuclei);
        if (status == EOSTAB_OK) status = fault;
        memcpy(members, &nuclei, sizeof members);
        for (size_t k = 0; k < MEMBERS; k++) to[k * p.count + i] = members[k];
    }
    Py_END_ALLOW_THREADS
    release(&views);
    return views.failed ? NULL : PyLong_FromLong(status);
}

static PyObject *melting(PyObject *module, PyObject *args) {
    eostab_table *table;
    PyObject *densities, *temperatures;
    Py_ssize_t length;
    int status = EOSTAB_OK;
    Rows rows;
    Views views;
    (void)module;
    views.count = views.failed = 0;
    if (!PyArg_ParseTuple(args, "O&nOO&O", to_table, &table, &length, &densities, to_rows, &rows, &temperatures))
        return NULL;
    size_t count = (size_t)length, failed = count;
    const double *rho = input(&views, densities, count);
    double *T = output(&views, temperatures, count);
    Composition composition = composition_of(&views, table, &rows, count);
    Py_BEGIN_ALLOW_THREADS
    for (size_t i = 0; rho && T && !views.failed && i < count; i++) {
        int fault = eostab_melting_point(table_of(table), rho[i], composition_from(composition, i), &T[i]);
        if (fault != EOSTAB_OK && status == EOSTAB_OK) {
            status = fault;
            failed = i;
        }
    }
    Py_END_ALLOW_THREADS
    release(&views);
    return views.failed ? NULL : Py_BuildValue("in", status, (Py_ssize_t)failed);
}

/* For compiled callers: where the table is, and the functions for one point. */
static PyObject *addresses(PyObject *module, PyObject *capsule) {
    typedef unsigned long long Address;
    eostab_table *table;
    (void)module;
    if (!to_table(capsule, &table)) return NULL;
    return Py_BuildValue("KKKKK", (Address)(uintptr_t)table, (Address)(uintptr_t)eostab_evaluate,
                         (Address)(uintptr_t)eostab_invert, (Address)(uintptr_t)eostab_evaluate_batch,
                         (Address)(uintptr_t)eostab_composition_derivatives_batch);
}

static PyObject *quantities(PyObject *module, PyObject *unused) {
    (void)module;
    (void)unused;
    return PyLong_FromLong(QUANTITIES);
}

static PyMethodDef methods[] = {
    {"adopt", adopt, METH_VARARGS, NULL},
    {"instructions", instructions, METH_O, NULL},
    {"fix", fix, METH_VARARGS, NULL},
    {"point", point, METH_VARARGS, NULL},
    {"batch", batch, METH_VARARGS, NULL},
    {"derivatives", derivatives, METH_VARARGS, NULL},
    {"equilibrium", equilibrium, METH_VARARGS, NULL},
    {"melting", melting, METH_VARARGS, NULL},
    {"addresses", addresses, METH_O, NULL},
    {"quantities", quantities, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef_Slot slots[] = {
#ifdef Py_GIL_DISABLED
    {Py_mod_gil, Py_MOD_GIL_NOT_USED},
#endif
    {0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_kernel", NULL, 0, methods, slots, NULL, NULL, NULL};

PyMODINIT_FUNC PyInit__kernel(void) { return PyModuleDef_Init(&definition); }

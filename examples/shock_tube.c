/* A shock tube in degenerate carbon and oxygen: shock_tube TABLE [CELLS] > profile.csv
 *
 * Finite volumes, with linear reconstruction, the HLLC flux and Heun's method. The equation of state comes in twice:
 *   - a cell holds mass, momentum and energy, so its state comes from inverting (rho, e);
 *   - a face gets pressure, velocity and entropy, so its state comes from inverting (P, s).
 * Reconstructing density in place of entropy could ask for less pressure than matter has at T = 0.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "eostab_hdf5.h"

/* Both sides start at rest. exact_riemann.py has the same numbers. */
static const double LEFT_RHO = 1e7, LEFT_T = 1e8, RIGHT_RHO = 1e6, RIGHT_T = 1e7; /* g/cm^3, K */
static const double LENGTH = 1e6, END_TIME = 8e-4;                                /* cm, s */
static const double COURANT = 0.5;

enum { MASS, MOMENTUM, ENERGY, FIELDS };
typedef double Conserved[FIELDS];

/* Arrays over the cells, or over their left or right edges. */
typedef struct {
    double *rho, *velocity, *pressure, *energy, *entropy, *T, *sound_speed;
} Flow;

static void require(int status, const char *task) {
    if (status == EOSTAB_OK) return;
    fprintf(stderr, "cannot %s: %s\n", task, eostab_message(status));
    exit(1);
}

static void *zeros(size_t count, size_t size) {
    void *memory = calloc(count, size);
    require(memory ? EOSTAB_OK : EOSTAB_NO_MEMORY, "make the grid");
    return memory;
}

static Flow new_flow(size_t n) {
    double *v = zeros(7 * n, sizeof *v);
    return (Flow){v, v + n, v + 2 * n, v + 3 * n, v + 4 * n, v + 5 * n, v + 6 * n};
}

static eostab_table *open_equal_carbon_and_oxygen(const char *path) {
    char message[EOSTAB_MESSAGE_SIZE];
    eostab_table *table, *fixed;
    if (eostab_open(path, &table, message, sizeof message) != EOSTAB_OK) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
    int carbon = eostab_species_index(table, 6, 12), oxygen = eostab_species_index(table, 8, 16);
    require(carbon < 0 || oxygen < 0 ? EOSTAB_COMPOSITION_NOT_SPANNED : EOSTAB_OK, "find carbon and oxygen");
    double *composition = zeros((size_t)eostab_species_count(table), sizeof *composition);
    composition[carbon] = composition[oxygen] = 0.5;
    require(eostab_fix_composition(table, composition, &fixed), "mix carbon and oxygen");
    /* A state too cold or too thin for the table is raised to its edge. One too hot or too dense stops the run. */
    require(eostab_set_policy(fixed, EOSTAB_POLICY_FLOOR), "choose the policy");
    free(composition);
    eostab_free(table);
    return fixed;
}

/* Each cell's last temperature is the guess for its next. */
static void find_cell_states(const eostab_table *eos, size_t n, Conserved *u, Flow cells) {
    for (size_t i = 0; i < n; i++) {
        cells.rho[i] = u[i][MASS];
        cells.velocity[i] = u[i][MOMENTUM] / u[i][MASS];
        cells.energy[i] = u[i][ENERGY] / u[i][MASS] - cells.velocity[i] * cells.velocity[i] / 2;
    }
    eostab_columns out = {.T = cells.T, .pressure = cells.pressure, .entropy = cells.entropy, .sound_speed = cells.sound_speed};
    require(eostab_invert_batch(eos, EOSTAB_RHO_ENERGY, n, cells.rho, cells.energy, cells.T, NULL, 0, 0, &out, NULL),
            "find a cell's temperature");
}

/* Van Leer's limited slope, over half a cell. */
static double half_step(const double *q, size_t i, size_t n) {
    if (i == 0 || i == n - 1) return 0;
    double behind = q[i] - q[i - 1], ahead = q[i + 1] - q[i];
    return behind * ahead > 0 ? behind * ahead / (behind + ahead) : 0;
}

/* `side` is -1 for each cell's left edge, and 1 for its right. */
static void find_edge_states(const eostab_table *eos, size_t n, Flow cells, int side, Flow edges) {
    for (size_t i = 0; i < n; i++) {
        edges.pressure[i] = cells.pressure[i] + side * half_step(cells.pressure, i, n);
        edges.velocity[i] = cells.velocity[i] + side * half_step(cells.velocity, i, n);
        edges.entropy[i] = cells.entropy[i] + side * half_step(cells.entropy, i, n);
    }
    eostab_columns out = {.rho = edges.rho, .energy = edges.energy, .sound_speed = edges.sound_speed};
    require(eostab_invert_batch(eos, EOSTAB_PRESSURE_ENTROPY, n, edges.pressure, edges.entropy, cells.rho, NULL, 0, 0,
                                &out, NULL),
            "find an edge's density");
}

/* The HLLC flux between state i of `left` and state j of `right`. */
static void hllc(Flow left, size_t i, Flow right, size_t j, Conserved flux) {
    double slowest = fmin(left.velocity[i] - left.sound_speed[i], right.velocity[j] - right.sound_speed[j]);
    double fastest = fmax(left.velocity[i] + left.sound_speed[i], right.velocity[j] + right.sound_speed[j]);
    double left_rate = left.rho[i] * (slowest - left.velocity[i]), right_rate = right.rho[j] * (fastest - right.velocity[j]);
    double contact = (right.pressure[j] - left.pressure[i] + left_rate * left.velocity[i] - right_rate * right.velocity[j]) /
                     (left_rate - right_rate);

    Flow upwind = contact >= 0 ? left : right;
    size_t k = contact >= 0 ? i : j;
    double wave = contact >= 0 ? slowest : fastest;
    double rho = upwind.rho[k], v = upwind.velocity[k], P = upwind.pressure[k], E = upwind.energy[k] + v * v / 2;
    if (slowest < 0 && fastest > 0) { /* the face lies between that wave and the contact */
        double rate = rho * (wave - v);
        E += (contact - v) * (contact + P / rate);
        P += rate * (contact - v);
        rho = rate / (wave - contact);
        v = contact;
    }
    flux[MASS] = rho * v;
    flux[MOMENTUM] = rho * v * v + P;
    flux[ENERGY] = (rho * E + P) * v;
}

/* One Euler step of u, whose states are in `cells`. No wave reaches the ends, where the gradients are zero. */
static void advance(const eostab_table *eos, size_t n, double dt_over_dx, Flow cells, const Flow edges[2], Conserved *u) {
    Conserved in, out;
    find_edge_states(eos, n, cells, -1, edges[0]);
    find_edge_states(eos, n, cells, 1, edges[1]);
    hllc(edges[0], 0, edges[0], 0, in);
    for (size_t i = 0; i < n; i++) {
        hllc(edges[1], i, edges[0], i + 1 < n ? i + 1 : i, out);
        for (int f = 0; f < FIELDS; f++) {
            u[i][f] += dt_over_dx * (in[f] - out[f]);
            in[f] = out[f];
        }
    }
}

int main(int argc, char **argv) {
    char *rest = "";
    long count = argc == 3 ? strtol(argv[2], &rest, 10) : 400;
    if (argc < 2 || argc > 3 || *rest || count < 4 || count > 1000000 || count % 2) {
        fprintf(stderr, "usage: shock_tube TABLE [CELLS], with CELLS even and from 4 to 1000000\n");
        return 2;
    }
    const size_t n = (size_t)count;
    const double dx = LENGTH / (double)n;
    eostab_table *eos = open_equal_carbon_and_oxygen(argv[1]);
    Conserved *u = zeros(n, sizeof *u), *ahead = zeros(n, sizeof *ahead);
    Flow cells = new_flow(n), edges[2] = {new_flow(n), new_flow(n)};

    for (size_t i = 0; i < n; i++) {
        eostab_state state;
        int left = i < n / 2;
        require(eostab_evaluate(eos, left ? LEFT_RHO : RIGHT_RHO, left ? LEFT_T : RIGHT_T, NULL, EOSTAB_NO_EXTRAS, &state),
                "set the initial state");
        u[i][MASS] = state.rho;
        u[i][ENERGY] = state.rho * state.energy;
    }
    find_cell_states(eos, n, u, cells);

    for (double remaining = END_TIME; remaining > 0;) {
        double dt = remaining;
        for (size_t i = 0; i < n; i++) {
            dt = fmin(dt, COURANT * dx / (fabs(cells.velocity[i]) + cells.sound_speed[i]));
            for (int f = 0; f < FIELDS; f++) ahead[i][f] = u[i][f];
        }
        advance(eos, n, dt / dx, cells, edges, ahead);
        find_cell_states(eos, n, ahead, cells);
        advance(eos, n, dt / dx, cells, edges, ahead);
        for (size_t i = 0; i < n; i++)
            for (int f = 0; f < FIELDS; f++) u[i][f] = (u[i][f] + ahead[i][f]) / 2;
        find_cell_states(eos, n, u, cells);
        remaining -= dt;
    }

    printf("x,rho,velocity,pressure,energy,T\n");
    for (size_t i = 0; i < n; i++)
        printf("%.15g,%.15g,%.15g,%.15g,%.15g,%.15g\n", ((double)i + 0.5) * dx, cells.rho[i], cells.velocity[i],
               cells.pressure[i], cells.energy[i], cells.T[i]);
    free(u), free(ahead), free(cells.rho), free(edges[0].rho), free(edges[1].rho);
    eostab_free(eos);
    return 0;
}

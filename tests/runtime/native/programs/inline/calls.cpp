// The calls of eostab_inline.h, for a C++ compiler or for nvcc.
#include <stdio.h>
#include <stdlib.h>

#include <eostab_inline.h>

#include "calls.h"

#ifdef __CUDACC__
__host__ __device__
#endif
static void answer_call(const eostab_table *table, const Call &c, Answer *answer) {
    eostab_state *state = &answer->state;
    if (c.pair == LOOKUP && c.by_average)
        answer->status = eostab_inline::evaluate_average(table, c.first, c.second, c.abar, c.zbar, c.extras, state);
    else if (c.pair == LOOKUP)
        answer->status = eostab_inline::evaluate(table, c.first, c.second, c.x, c.extras, state);
    else if (c.by_average)
        answer->status =
            eostab_inline::invert_average(table, c.pair, c.first, c.second, c.guess, c.abar, c.zbar, c.extras, state);
    else
        answer->status = eostab_inline::invert(table, c.pair, c.first, c.second, c.guess, c.x, c.extras, state);
}

void answer_on_host(const eostab_table *table, const Call &call, Answer *answer) { answer_call(table, call, answer); }

#ifdef __CUDACC__
__global__ void answer_calls(const eostab_table *table, const Call *calls, int count, Answer *answers) {
    int i = blockIdx.x * blockDim.x + threadIdx.x;
    if (i < count) answer_call(table, calls[i], &answers[i]);
}

static void require(cudaError_t error) {
    if (error == cudaSuccess) return;
    fprintf(stderr, "%s\n", cudaGetErrorString(error));
    exit(1);
}

template <typename T> static T *on_device(const void *from, size_t bytes) {
    T *copy;
    require(cudaMalloc(&copy, bytes));
    require(cudaMemcpy(copy, from, bytes, cudaMemcpyHostToDevice));
    return copy;
}

bool answer_on_device(const void *block, size_t size, const Call *calls, int count, Answer *answers) {
    int devices = 0;
    if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0) return false;
    require(cudaDeviceSetLimit(cudaLimitStackSize, EOSTAB_DEVICE_STACK_BYTES));
    eostab_table *table = on_device<eostab_table>(block, size);
    Call *device_calls = on_device<Call>(calls, count * sizeof *calls);
    Answer *device_answers = on_device<Answer>(answers, count * sizeof *answers);
    answer_calls<<<(count + 127) / 128, 128>>>(table, device_calls, count, device_answers);
    require(cudaGetLastError());
    require(cudaMemcpy(answers, device_answers, count * sizeof *answers, cudaMemcpyDeviceToHost));
    require(cudaFree(table));
    require(cudaFree(device_calls));
    require(cudaFree(device_answers));
    return true;
}
#else
bool answer_on_device(const void *, size_t, const Call *, int, Answer *) { return false; }
#endif

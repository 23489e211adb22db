/* count_links.cu with a planted fault: its atomics keep the greatest term, and not the sum. */
#define atomicAdd atomicMax

#include "kernels/cuda/count_links.cu"

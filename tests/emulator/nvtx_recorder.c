/* A profiler for NVTX_INJECTION64_PATH, which prints the ranges that it receives. */
#define NVTX_NO_IMPL
#include <nvtx3/nvToolsExt.h>

#include <stdio.h>

static int push(const char *name) {
  return fprintf(stderr, "nvtx push %s\n", name) < 0 ? -1 : 0;
}

static int pop(void) {
  return fputs("nvtx pop\n", stderr) < 0 ? -1 : 0;
}

/* NOLINTNEXTLINE(readability-identifier-naming): NVTX looks for this name */
__attribute__((visibility("default"))) int InitializeInjectionNvtx2(NvtxGetExportTableFunc_t get) {
  const NvtxExportTableCallbacks *callbacks = get(NVTX_ETID_CALLBACKS);
  NvtxFunctionTable table = NULL;
  unsigned size = 0;
  if (!callbacks || !callbacks->GetModuleFunctionTable(NVTX_CB_MODULE_CORE, &table, &size))
    return 0;
  *table[NVTX_CBID_CORE_RangePushA] = (NvtxFunctionPointer)push;
  *table[NVTX_CBID_CORE_RangePop] = (NvtxFunctionPointer)pop;
  return 1;
}

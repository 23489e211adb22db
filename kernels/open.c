#include "kernels/open.h"

#include "host/model/options.h"
#include "host/model/ranks.h"
#include "kernels/cpu/cpu.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Arrays are padded, and a pool takes memory from the driver in large pieces. */
enum { SMALL_ARRAYS_BYTES = 64 << 10, POOL_SLACK_BYTES = 32 << 20 };

static const char module_name[] = "libgpart-cuda.so";

/* Where the module may lie, from the folder of the program or library that holds this code. */
static const char *const module_folders[] = {
    ".",
    "gpart",
    GPART_MODULE_FOLDER, /* where this build installs it */
    "../lib/gpart",
    "../lib64/gpart",
    "../lib/x86_64-linux-gnu/gpart",
    "../lib/aarch64-linux-gnu/gpart",
};

static void explain(gp_cause *cause, const char *what, const char *detail) {
  (void)snprintf(cause->text, sizeof cause->text, "%s: %.900s", what, detail);
}

/* The loader's name for a library may be relative to a working directory that has since changed,
 * so only an absolute one is trusted. The program itself has an empty name. */
static bool find_own_folder(char folder[PATH_MAX]) {
  Dl_info info;
  struct link_map *object = NULL;
  const char *file = "/proc/self/exe";
  if (dladdr1(module_name, &info, (void **)&object, RTLD_DL_LINKMAP) && object->l_name[0] == '/')
    file = object->l_name;
  if (!realpath(file, folder))
    return false;
  *strrchr(folder, '/') = '\0';
  return true;
}

static bool find_module(char path[PATH_MAX], gp_cause *cause) {
  const char *chosen = secure_getenv("GPART_CUDA_MODULE");
  if (chosen && chosen[0]) {
    if (realpath(chosen, path))
      return true;
    explain(cause, "GPART_CUDA_MODULE names no file", chosen);
    return false;
  }
  char folder[PATH_MAX];
  if (find_own_folder(folder))
    for (size_t i = 0; i < sizeof module_folders / sizeof *module_folders; i++)
      if (snprintf(path, PATH_MAX, "%s/%s/%s", folder, module_folders[i], module_name) < PATH_MAX &&
          access(path, F_OK) == 0)
        return true;
  explain(cause, "gpart was built or installed without its CUDA module", module_name);
  return false;
}

/* The CUDA runtime keeps threads and exit handlers, so its code must stay mapped. */
static const gp_module *load_module(void **handle, gp_cause *cause) {
  char path[PATH_MAX];
  if (!find_module(path, cause))
    return NULL;
  *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (!*handle) {
    const char *error = dlerror();
    explain(cause, "the CUDA module cannot be loaded", error ? error : path);
    return NULL;
  }
  const gp_module *module = dlsym(*handle, GP_MODULE_SYMBOL);
  if (module && module->interface == GP_DEVICE_INTERFACE)
    return module;
  explain(cause, module ? "the CUDA module is from another version of gpart" : "not a gpart module",
          path);
  dlclose(*handle);
  *handle = NULL;
  return NULL;
}

static void record_failure(gpart_context *ctx, gpart_status status, const char *message) {
  gp_fail(ctx, status, "%s", message);
}

static gp_device unopened(gpart_context *ctx) {
  return (gp_device){.ctx = ctx, .fail = record_failure, .status = gp_status};
}

/* The ranks on a node take its GPUs in turn, from the one asked for. A launcher that shows each
 * rank one GPU has made the choice already. */
static int ordinal_of_rank(const gpart_context *ctx, const gp_module *module, int asked) {
  const int count = ctx->ranks ? module->count(&(gp_cause){{0}}) : 0;
  return asked < count ? (int)(((uint32_t)asked + ctx->ranks->node_rank) % (uint32_t)count) : asked;
}

static bool open_gpu(gpart_context *ctx, int ordinal, gp_device *device, gp_cause *cause) {
  *device = unopened(ctx);
  const gp_module *module = load_module(&device->module, cause);
  if (module && module->open(ordinal_of_rank(ctx, module, ordinal), device, cause))
    return true;
  gp_device_close(device);
  return false;
}

static void open_cpu(gpart_context *ctx, gp_device *device) {
  *device = unopened(ctx);
  gp_cpu_open(ctx, device);
}

gpart_status gp_device_open(gpart_context *ctx, int choice, gp_device *device) {
  gp_cause cause = {{0}};
  if (choice == GP_DEVICE_CPU) {
    open_cpu(ctx, device);
  } else if (open_gpu(ctx, choice == GP_DEVICE_AUTO ? 0 : choice, device, &cause)) {
    if (choice == GP_DEVICE_AUTO)
      gp_note(ctx, "running on GPU %d (%s)", device->ordinal, device->name);
  } else if (choice == GP_DEVICE_AUTO) {
    gp_note(ctx, "running on the CPU: %s", cause.text);
    open_cpu(ctx, device);
  } else {
    gp_fail(ctx, GPART_NO_RESOURCE, "cannot use GPU %d: %s; use --device cpu to run without one",
            choice, cause.text);
  }
  return gp_status(ctx);
}

gpart_status gp_device_require(gpart_context *ctx, int choice, uint64_t bytes, gp_device *device) {
  const uint64_t needed = bytes + POOL_SLACK_BYTES;
  if (device->ordinal < 0 || needed <= device->free_bytes)
    return gp_status(ctx);
  gp_cause cause;
  (void)snprintf(cause.text, sizeof cause.text,
                 "GPU %d (%s) has %.1f MB of memory free, and this job needs up to %.1f MB",
                 device->ordinal, device->name, (double)device->free_bytes / 1e6,
                 (double)needed / 1e6);
  if (choice != GP_DEVICE_AUTO)
    return gp_fail(ctx, GPART_NO_RESOURCE, "%s; use a larger GPU or --device cpu", cause.text);
  gp_note(ctx, "running on the CPU: %s", cause.text);
  gp_device_close(device);
  open_cpu(ctx, device);
  return gp_status(ctx);
}

/* The levels are taken to shrink threefold, and to lose no edge until they are complete graphs. */
static uint64_t hierarchy_bytes(uint64_t vertices, uint64_t arcs) {
  uint64_t bytes = 0;
  for (uint64_t n = vertices; n > 0; n /= 3)
    bytes += 24 * n + 8 * (n * n < arcs ? n * n : arcs);
  return bytes;
}

/* Beside the hierarchy lies either the sort of a contraction, with two 12-byte buffers, or the
 * state of a clustering or a refinement, whose tables take 24 bytes for each arc of a hub. */
uint64_t gp_device_estimate(uint64_t terms, uint64_t triples, uint64_t vertices, uint64_t links,
                            uint32_t k) {
  const uint64_t arcs = 2 * links;
  const uint64_t resident = 9 * terms + 8 * triples;
  const uint64_t partitioning =
      4 * terms + hierarchy_bytes(vertices, arcs) + 96 * vertices + 25 * arcs + 16ULL * k;
  const uint64_t expansion = 72 * terms + triples / 8 + (k < 64 ? k : 64) * (triples / 8 + 8);
  return SMALL_ARRAYS_BYTES + resident + (partitioning > expansion ? partitioning : expansion);
}

int gp_device_list(gpart_context *ctx, gp_device_info *devices, int capacity, gp_cause *cause) {
  void *handle = NULL;
  cause->text[0] = '\0';
  const gp_module *module = load_module(&handle, cause);
  if (!module)
    return 0;
  const int found = module->count(cause);
  const int count = found < capacity ? found : capacity;
  for (int i = 0; i < count; i++) {
    gp_device device = unopened(ctx);
    gp_device_info *info = &devices[i];
    *info = (gp_device_info){.ordinal = i};
    info->usable = module->open(i, &device, &info->cause);
    info->free_bytes = device.free_bytes;
    info->total_bytes = device.total_bytes;
    (void)snprintf(info->name, sizeof info->name, "%s", device.name);
    gp_device_close(&device);
  }
  dlclose(handle);
  return count;
}

void gp_device_close(gp_device *device) {
  if (device->ops && device->ops->close)
    device->ops->close(device);
  if (device->module)
    dlclose(device->module);
  *device = (gp_device){0};
}

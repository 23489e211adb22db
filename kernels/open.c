#include "kernels/open.h"

#include "host/model/options.h"
#include "host/model/ranks.h"
#include "host/runtime/memory.h"
#include "kernels/choice.h"
#include "kernels/cpu/cpu.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Under `auto`, a graph of fewer triples stays on the CPU, which needs some tens of milliseconds.
 */
enum { SMALL_GRAPH_TRIPLES = 250000 };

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

static void open_cpu(gpart_context *ctx, gp_device *device) {
  *device = unopened(ctx);
  gp_cpu_open(ctx, device);
}

static void refuse(gp_opening *o) {
  if (o->choice != GP_DEVICE_AUTO)
    gp_fail(o->ctx, GPART_NO_RESOURCE, "cannot use GPU %d: %s; use --device cpu to run without one",
            o->choice, o->cause.text);
}

static void *open_gpu(void *opening) {
  gp_opening *o = opening;
  if (!o->module || !o->module->open(o->ordinal, o->device, &o->cause))
    refuse(o);
  return NULL;
}

/* A missing driver or ordinal shows here, before any input is touched. What takes long, the GPU's
 * context, is left to the thread. */
gpart_status gp_device_open_begin(gpart_context *ctx, int choice, gp_device *device,
                                  gp_opening *o) {
  *o = (gp_opening){.ctx = ctx, .choice = choice, .device = device};
  *device = unopened(ctx);
  if (choice == GP_DEVICE_CPU)
    return gp_status(ctx);
  o->module = load_module(&device->module, &o->cause);
  if (o->module) {
    o->ordinal = ordinal_of_rank(ctx, o->module, choice == GP_DEVICE_AUTO ? 0 : choice);
    o->threaded = o->ordinal < o->module->count(&o->cause) &&
                  pthread_create(&o->thread, NULL, open_gpu, o) == 0;
  }
  if (!o->threaded)
    open_gpu(o);
  if (!o->threaded && !device->ops && choice == GP_DEVICE_AUTO)
    gp_note(ctx, "running on the CPU: %s", o->cause.text);
  return gp_status(ctx);
}

static void add_cpu(gpart_context *ctx, gp_device *device) {
  device->host_side = gp_alloc_zeroed(ctx, 1, sizeof *device->host_side);
  if (!device->host_side)
    return;
  open_cpu(ctx, &device->host_side->cpu);
  device->host_side->all_levels = gp_wants_all_levels();
}

gpart_status gp_device_open_end(gp_opening *o, uint64_t triples) {
  gpart_context *ctx = o->ctx;
  gp_device *device = o->device;
  if (o->threaded)
    pthread_join(o->thread, NULL);
  const bool automatic = o->choice == GP_DEVICE_AUTO;
  const bool small = automatic && triples < SMALL_GRAPH_TRIPLES && !gp_wants_all_levels();
  if (gp_status(ctx)) {
    gp_device_close(device);
  } else if (device->ops && !small) {
    add_cpu(ctx, device);
    if (automatic)
      gp_note(ctx, "running on GPU %d (%s)", device->ordinal, device->name);
  } else {
    if (device->ops)
      gp_note(ctx, "running on the CPU: the graph has under %d triples; --device 0 takes the GPU",
              SMALL_GRAPH_TRIPLES);
    else if (automatic && o->threaded)
      gp_note(ctx, "running on the CPU: %s", o->cause.text);
    gp_device_close(device);
    open_cpu(ctx, device);
  }
  return gp_status(ctx);
}

gpart_status gp_device_open(gpart_context *ctx, int choice, gp_device *device) {
  gp_opening opening;
  gp_device_open_begin(ctx, choice, device, &opening);
  return gp_device_open_end(&opening, UINT64_MAX);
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
  if (device->host_side)
    gp_free(device->ctx, device->host_side);
  *device = (gp_device){0};
}

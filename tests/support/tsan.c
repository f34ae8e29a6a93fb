/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib locks with bare futexes, which ThreadSanitizer cannot see. These
 * wrappers tell it about them. */

#define _GNU_SOURCE

#include <glib.h>

#ifdef __SANITIZE_THREAD__
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

static void *
find_once (void **cache, const char *name)
{
  if (!*cache)
    *cache = dlsym (RTLD_NEXT, name);
  return *cache;
}

static _Thread_local void *real_g_mutex_lock, *real_g_mutex_unlock,
    *real_g_once_init_leave;

#define REAL(function) \
  ((__typeof__ (&function)) find_once (&real_##function, #function))

void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  __tsan_acquire (mutex);
}

void
g_mutex_unlock (GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

void (g_once_init_leave) (volatile void *location, gsize result)
{
  __tsan_release ((void *) location);
  (REAL (g_once_init_leave)) (location, result);
}
#endif

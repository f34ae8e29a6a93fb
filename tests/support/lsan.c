/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib drops its first table of quarks on purpose when that fills up. Without
 * GLib's debug symbols no suppression can name it, so it is kept in reach. */

#include <stddef.h>

#define QUARK_TABLE_SIZE (2048 * sizeof (char *))

static const volatile void *volatile quark_table;

void __sanitizer_malloc_hook (const volatile void *memory, size_t size);

void
__sanitizer_malloc_hook (const volatile void *memory, size_t size)
{
  if (size == QUARK_TABLE_SIZE && !quark_table)
    quark_table = memory;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

/* Before complex.h, whose I is one of its field names. */
#ifdef HAVE_MYSOFA
#include <mysofa.h>
#endif

#include "two-channel/sofa.h"

#include "design/textfile.h"

#define MAX_FILE_SIZE (512 << 20)

#ifdef HAVE_MYSOFA
#define MAX_MEASUREMENTS 100000
#define LOWEST_RATE 8000
#define HIGHEST_RATE 384000

static const char *
attribute (const struct MYSOFA_HRTF *file, const char *name)
{
  for (const struct MYSOFA_ATTRIBUTE *entry = file->attributes; entry;
       entry = entry->next)
    if (entry->value && g_strcmp0 (entry->name, name) == 0)
      return entry->value;
  return "none";
}

static gboolean
check_contents (struct MYSOFA_HRTF *file, GError **error)
{
  const char *convention = attribute (file, "SOFAConventions");
  const guint delays = file->DataDelay.elements;

  if (strcmp (convention, "SimpleFreeFieldHRIR") != 0)
    return AMBI_FAIL (error, FILE,
        "It is not an HRTF: its SOFA convention is %.40s, not "
        "SimpleFreeFieldHRIR",
        convention);
  if (file->R != 2)
    return AMBI_FAIL (error, FILE,
        "It is not an HRTF: it has %u receivers, not two ears", file->R);
  if (file->M == 0 || file->M > MAX_MEASUREMENTS)
    return AMBI_FAIL (error, FILE, "It has %u measurements; the limit is %d",
        file->M, MAX_MEASUREMENTS);

  const int status = mysofa_check (file);
  if (status != MYSOFA_OK || file->N == 0 ||
      file->DataIR.elements != (guint64) 2 * file->M * file->N ||
      file->SourcePosition.elements != 3 * file->M ||
      file->DataSamplingRate.elements != 1 ||
      (delays != 0 && delays != 2 && delays != 2 * file->M))
    return AMBI_FAIL (error, FILE,
        "Its attributes or dimensions are not those of an HRTF (libmysofa's "
        "status is %d)",
        status);

  const float rate = file->DataSamplingRate.values[0];
  if (!(rate >= LOWEST_RATE && rate <= HIGHEST_RATE))
    return AMBI_FAIL (error, FILE,
        "Its sample rate is %g Hz; it must be from %d to %d", rate, LOWEST_RATE,
        HIGHEST_RATE);
  return TRUE;
}

static gboolean
load (AmbiHead *head, const char *path, GError **error)
{
  int status = MYSOFA_OK;
  struct MYSOFA_HRTF *file = mysofa_load (path, &status);
  gboolean loaded = FALSE;

  if (!file || status != MYSOFA_OK) {
    ambi_set_error (error, AMBI_ERROR_FILE,
        status == MYSOFA_UNSUPPORTED_FORMAT
            ? "It uses a part of HDF5 that libmysofa cannot read"
            : "It is not a SOFA file, or it is truncated or damaged");
  } else if (check_contents (file, error)) {
    mysofa_tocartesian (file);
    loaded = ambi_head_from_measurements (head,
        &(AmbiMeasurements){(int) lroundf (file->DataSamplingRate.values[0]),
            (int) file->M, (int) file->N, file->SourcePosition.values,
            file->DataIR.values,
            file->DataDelay.elements ? file->DataDelay.values : NULL,
            file->DataDelay.elements > 2 ? 2 : 0},
        error);
  }
  mysofa_free (file);
  return loaded;
}

char *
ambi_sofa_find_default (void)
{
  for (const char *const *folder = g_get_system_data_dirs (); *folder;
       folder++) {
    g_autofree char *path =
        g_build_filename (*folder, "libmysofa", "default.sofa", NULL);

    if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
      return g_steal_pointer (&path);
  }
  return NULL;
}
#else
static gboolean
load (AmbiHead *head, const char *path, GError **error)
{
  return AMBI_FAIL (
      error, FILE, "This build cannot read SOFA files: it lacks libmysofa");
}

char *
ambi_sofa_find_default (void)
{
  return NULL;
}
#endif

gboolean
ambi_sofa_read (AmbiHead *head, const char *path, GError **error)
{
  goffset size = 0;

  if (ambi_file_check (path, &size, error) &&
      (size <= MAX_FILE_SIZE ||
          AMBI_FAIL (
              error, FILE, "The file is larger than the limit of 512 MiB")) &&
      load (head, path, error))
    return TRUE;
  ambi_blame_file (error, path);
  return FALSE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <spatialaudio/Ambisonics.h>

#include <vector>

#include "peers.h"

namespace {

const unsigned ORDER = 3;
const unsigned HARMONICS = 16;
const unsigned SPEAKERS = 8;

struct State
{
  SpatialaudioJob job;
  CBFormat field;
  CAmbisonicDecoder decoder;
  CAmbisonicProcessor rotator;
  CAmbisonicBinauralizer binauraliser;
  float *noise;
  std::vector<float> output;
  float *planes[SPEAKERS];
};

void
fill (State *state)
{
  for (unsigned channel = 0; channel < HARMONICS; channel++)
    state->field.InsertStream (
        state->noise + channel * BENCH_FRAMES, channel, BENCH_FRAMES);
}

void
process (gpointer data)
{
  State *state = static_cast<State *> (data);

  fill (state);
  if (state->job == SPATIALAUDIO_DECODE)
    state->decoder.Process (&state->field, BENCH_FRAMES, state->planes);
  else if (state->job == SPATIALAUDIO_ROTATE)
    state->rotator.Process (&state->field, BENCH_FRAMES);
  else
    state->binauraliser.Process (&state->field, state->planes);
}

void
destroy (gpointer data)
{
  State *state = static_cast<State *> (data);

  g_free (state->noise);
  delete state;
}

} // namespace

Contender
contender_spatialaudio (SpatialaudioJob job)
{
  State *state = new State ();
  unsigned tail = 0;

  state->job = job;
  state->noise = bench_noise (HARMONICS * BENCH_FRAMES);
  state->output.resize (SPEAKERS * BENCH_FRAMES);
  for (unsigned speaker = 0; speaker < SPEAKERS; speaker++)
    state->planes[speaker] = &state->output[speaker * BENCH_FRAMES];

  if (!state->field.Configure (ORDER, true, BENCH_FRAMES) ||
      !state->decoder.Configure (ORDER, true, kAmblib_Cube) ||
      !state->rotator.Configure (ORDER, true, BENCH_FRAMES, 0) ||
      (job == SPATIALAUDIO_BINAURAL &&
          !state->binauraliser.Configure (ORDER, true, BENCH_RATE, BENCH_FRAMES,
              tail, "/usr/share/libmysofa/default.sofa")))
    g_error ("libspatialaudio refused its settings");
  state->rotator.SetOrientation (Orientation (0.5f, 0.3f, 0.2f));
  state->rotator.Refresh ();
  return Contender{process, destroy, state};
}

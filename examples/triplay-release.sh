#!/bin/bash
# From six microphone channels, FL FR W X Y Z, to a Tri-play release, and from
# that to stereo, 5.1 and ten speakers.
set -euo pipefail

if (($# < 2 || $# > 3)); then
  echo "Usage: $0 SIX-CHANNEL-FILE NEW-FOLDER [MODE]" >&2
  exit 2
fi
master=$1 folder=$2 mode=${3:-i}
mkdir -- "$folder"

convert() {
  local from=$1 to=$folder/$2
  shift 2
  gst-launch-1.0 -q filesrc "location=$from" ! decodebin ! "$@" ! filesink "location=$to"
  echo "Wrote $to"
}

convert "$master" release.flac triplay "mode=$mode" carrier-mask=0x3f ! audioconvert ! flacenc

release=$folder/release.flac
convert "$release" stereo.flac ambirender layout=stereo ! audioconvert ! flacenc
convert "$release" 5.1.flac ambirender layout=5.1 ! audioconvert ! flacenc
convert "$release" 3d.wav perambioplay ! ambiwavenc

#!/bin/bash
# Converts a B-format file to the kind that the new name's ending says, and shows
# the progress. Further arguments are properties of ambiconvert.
set -euo pipefail

fail() {
  echo "$*" >&2
  exit 1
}

(($# >= 2)) || fail "Usage: $0 INPUT OUTPUT.{wav,amb,opus,webm} [input-format=fuma] [order=N]"
input=$1 output=$2
shift 2
[[ ! -e $output ]] || fail "$output exists"

case ${output,,} in
  *.wav) writer=(output-format=ambix ! ambiwavenc) ;;
  *.amb) writer=(! ambiwavenc container=amb) ;;
  *.opus) writer=(! ambiopusenc ! oggmux) ;;
  *.webm) writer=(! ambiopusenc ! webmmux) ;;
  *) fail "The new name must end in .wav, .amb, .opus or .webm" ;;
esac

# Only where it is needed: before GStreamer 1.24, audioresample crashes on order 7.
if [[ ${writer[1]} == ambiopusenc ]]; then
  caps=$(gst-launch-1.0 -v filesrc "location=$input" ! decodebin ! ambiconvert "$@" \
    ! fakesink num-buffers=1 | grep 'fakesink0.*caps = ') || fail "Cannot read $input"
  if [[ $caps != *"rate=(int)48000"* ]]; then
    [[ $caps != *"channels=(int)64"* ]] || fail "Order 7 cannot be resampled to 48 kHz; add order=6"
    writer=(! audioresample "${writer[@]}")
  fi
fi

# A run that fails leaves nothing under the new name.
partial=$output.$$.part
trap 'rm -f -- "$partial"' EXIT
gst-launch-1.0 -q filesrc "location=$input" ! decodebin ! progressreport update-freq=1 name=progress \
  ! ambiconvert "$@" "${writer[@]}" ! filesink "location=$partial"
mv -- "$partial" "$output"
echo "Wrote $output"

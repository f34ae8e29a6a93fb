#!/bin/bash
# Sends a quad file live, as three channels of RTP. rtp-receive.sh receives it.
set -euo pipefail

usage="Usage: $0 l24|opus PORT QUAD-FILE [HOST]"
codec=${1:?$usage}
port=${2:?$usage}
file=${3:?$usage}
host=${4:-127.0.0.1}

case ${codec,,} in
l24) payloader=(rtpL24pay) ;;
opus) payloader=(opusenc bitrate=256000 ! rtpopuspay) ;;
*) echo "$usage" >&2 && exit 2 ;;
esac

exec gst-launch-1.0 filesrc location=/dev/stdin ! decodebin ! quad4to3 \
  ! audioconvert ! audioresample ! audio/x-raw,rate=48000 \
  ! "${payloader[@]}" pt=96 ! udpsink "host=$host" "port=$port" <"$file"

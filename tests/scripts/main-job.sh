#!/bin/bash
# The README's first command, as a user would run it.
set -euo pipefail

job=$(cd "$(dirname "$0")/../.." && pwd)/examples/quad-chain.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# The test runner has built the plugin already.
export GST_AMBISONICS_INSTALLED=1
set -x

"$job" | grep 'Wrote ./demo-4ch.wav'
[[ $(soxi -c demo-3ch.flac) == 3 && $(soxi -c demo-4ch.wav) == 4 ]]
[[ $(soxi -s demo-4ch.wav) == "$(soxi -s demo.wav)" ]]

odd='-my "quad" ! mix, #1 é'
cp demo.wav "./$odd.wav"
"$job" "$odd.wav"
cmp "./$odd-4ch.wav" demo-4ch.wav

echo mine >demo-4ch.wav
"$job" demo.wav | grep demo-2-4ch.wav
[[ $(<demo-4ch.wav) == mine ]]

mkdir refused
sox -n -c 2 stereo.wav synth 0.1 sine
if "$job" stereo.wav refused 2>error; then exit 1; fi
grep 'stereo.wav: The input has 2 channels' error
rmdir refused

# Table 3 adds up to 1.225, so a tone of peak 0.99 comes back at 1.21.
sox -n -r 48000 -e float -c 4 loud.wav synth 0.1 sine 1000 vol 0.99
"$job" loud.wav | grep quieter
ffmpeg -i loud-4ch.wav -af astats -f null - 2>&1 | grep 'Max level: 1.21'

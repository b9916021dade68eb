#!/usr/bin/env bash
# Makes the pictures of the manual with the program in $1, on a display of 1280×720. ./run pictures calls it.
set -euo pipefail
program=$1
docs=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"
export XDG_STATE_HOME=$work XDG_CONFIG_HOME=$work
mkdir -p "$docs/images"

keep() { convert "$1" -strip -define png:compression-level=9 "$docs/images/$2.png"; }
act() { xdotool "$@" sleep 0.8; }
click() { act mousemove "$1" "$2" click 1; }
drag() { act mousemove "$1" "$2" mousedown 1 mousemove "$3" "$4" mouseup 1; }
enter() { for line in "$@"; do xdotool type "$line" && act key Return; done; }
shoot() { sleep 1.5 && import -window root shot.png && keep shot.png "$1"; }

"$program" &
xdotool search --sync --onlyvisible --name Loftsman windowmove 0 0 mousemove 300 650 sleep 2
click 620 420
act mousemove 250 600
shoot window

act key Escape key F2 sleep 1
click 590 300
click 215 566
shoot study

act key ctrl+j key Home key F9 sleep 1
click 270 508
sleep 10
shoot compare
act key F9

# The tutorial, with the mouse and the keyboard.
act key ctrl+n
act key ctrl+2 key c
for point in "568 600" "690 585" "740 460" "660 300" "625 185" "568 160"; do click $point; done
act key Return
shoot profile
click 1125 110
click 990 183
act key Return
act key Escape key n key p key ctrl+1
drag 600 250 640 235
act key F8
click 1225 110
shoot check

act key F5 key ctrl+s
enter "$work/pear.loft"
act key ctrl+n
act key ctrl+p
enter millimetres
act key ctrl+4 key shift+e
enter 0 60x40 5
for hole in 15,20 45,20; do
    act key shift+c
    enter $hole 4
done
act key ctrl+shift+a
click 1125 110
click 990 212
act mousemove 1150 165 keydown ctrl click 1 keyup ctrl
enter 3
act mousemove 500 400 key Return key Escape key n key ctrl+1 key F4 key Home
shoot plate

act key F4 key ctrl+s
enter "$work/plate.loft"
act key ctrl+p
enter mug
sleep 2
act key Home
click 90 290
sleep 4
act mousemove 250 650
shoot recipe

(cat "$docs/../assets/examples/mug.txt" && echo "save mug.loft") | "$program" run -
"$program" render mug.loft -o mug.png --size 640x400 >/dev/null
keep mug.png mug
for example in teapot-that-pours bottle; do
    (cat "$docs/../assets/examples/$example.txt" && printf '%s\n' "units none" "save $example.loft") | "$program" run - >/dev/null
done
"$program" run - >/dev/null <<END
version 3
open teapot-that-pours.loft
select all
material ceramic
colour 1f5c99
select solid Lid
material metal
colour e3b873
import mug.loft
material ceramic
colour f4f0e8
scale 0.8 --about 0 0 0
rotate z -10 --about 0 0 0
move 4.7 0.9 0
import bottle.loft
material glass
colour 3f9d7f
scale 0.026 --about 0 0 0
move -3.7 -2.3 0
add sphere --radius 0.55 --at 2.5 -1.7 0.55
material plastic
colour e2572f
save photo.loft
END
"$program" render photo.loft -o photo.png --size 1600x760 --shading photo --pixel-error 0.2 >/dev/null
keep photo.png photo
# The scan is not part of the project.
bunny=$docs/../../shared/corpus/mesh/bunny.obj
if [[ -f $bunny ]]; then
    printf '%s\n' "version 3" "open $bunny" "fit bunny" "save bunny.loft" | "$program" run - >/dev/null
    "$program" render "$bunny" -o a.png --size 420x420 --y-up >/dev/null
    "$program" render bunny.loft -o b.png --size 420x420 --y-up --show faces >/dev/null
    "$program" render bunny.loft -o c.png --size 420x420 --y-up --shading mesh-distance >/dev/null
    montage a.png b.png c.png -tile 3x1 -geometry +0+0 -depth 8 all.png
    keep all.png fit
fi
(cat "$docs/../assets/examples/dog.txt" && printf '%s\n' "select all" "rotate z 85 --about 0 0 0" "save dog.loft") | "$program" run -
"$program" render dog.loft -o dog.png --size 800x500 >/dev/null
keep dog.png dog
for example in mouse hair-dryer bottle; do
    (cat "$docs/../assets/examples/$example.txt" && echo "save $example.loft") | "$program" run - >/dev/null
    for shading in studio zebra; do
        "$program" render $example.loft -o $shading-$example.png --size 420x320 --shading $shading >/dev/null
    done
done
montage {studio,zebra}-{mouse,hair-dryer,bottle}.png -tile 3x2 -geometry +0+0 -depth 8 all.png
keep all.png surfacing
"$program" render "$docs/../tests/cad/keycap.step" -o keycap.png --size 640x400 --show faces >/dev/null
keep keycap.png keycap
for shading in zebra reflection mean draft; do
    "$program" render teapot -o "$shading.png" --size 640x360 --shading $shading >/dev/null
done
montage zebra.png reflection.png mean.png draft.png -tile 2x2 -geometry +0+0 -depth 8 all.png
keep all.png shadings

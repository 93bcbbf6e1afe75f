#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the examples and looks at their pixels: check.py VIEWER [TEST...]"""

import re
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Callable

VIEWER = sys.argv.pop(1)
WIDTH, HEIGHT = 280, 210
# Seven upright bars, each 40 pixels wide, over the top two thirds.
BARS = ("videotestsrc pattern=smpte100 {} ! video/x-raw,format=BGRx,"
        f"width={WIDTH},height={HEIGHT},framerate=10/1")
RINGS = ("videotestsrc pattern=zone-plate kx2=20 ky2=20 kxy=9 {} ! "
         "video/x-raw,format=BGRx,width=320,height=240")
WHITE, YELLOW, GREEN, BLUE = "ffffff", "ffff00", "00ff00", "0000ff"


def capture(source: str) -> bytes:
    """All that a pipeline puts out."""
    return subprocess.run(
        ["gst-launch-1.0", "-q", *source.split(), "!", "fdsink"],
        check=True, stdout=subprocess.PIPE, timeout=60).stdout


def screenshot(width: int, height: int) -> bytes:
    return capture("ximagesrc num-buffers=1 show-pointer=false use-damage=0 "
                   f"endx={width - 1} endy={height - 1} ! "
                   "video/x-raw,format=BGRx")


def colours(frame: bytes) -> list[str]:
    return [frame[i:i + 3][::-1].hex() for i in range(0, len(frame), 4)]


def corners(frame: bytes) -> list[str]:
    """The colours at the left and the right end of the top row."""
    return colours(frame[:4 * WIDTH])[::WIDTH - 1]


def xdotool(commands: str) -> None:
    subprocess.run(["xdotool", *commands.split()], check=True, timeout=60)


class Display(unittest.TestCase):
    """Needs an X server of its own, where windows open at the origin."""

    def start(self, source: str) -> "subprocess.Popen[str]":
        viewer = subprocess.Popen([VIEWER, source, "ximagesink"],
                                  stdout=subprocess.PIPE, text=True)
        self.addCleanup(viewer.communicate)
        self.addCleanup(viewer.kill)
        return viewer

    def await_screen(self, look: Callable[[], object], wanted: object) -> None:
        deadline = time.monotonic() + 20
        while (seen := look()) != wanted and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assertTrue(seen == wanted, f"the screen shows {seen!r:.99}")

    def await_corners(self, *wanted: str) -> None:
        self.await_screen(lambda: corners(screenshot(WIDTH, HEIGHT)),
                          list(wanted))

    def test_the_wheel_zooms_and_dragging_pans(self) -> None:
        viewer = self.start(BARS.format(""))
        self.await_corners(WHITE, BLUE)
        xdotool("mousemove 10 100 click --repeat 10 --delay 1 4")
        self.await_corners(GREEN, GREEN)
        # At a zoom of 9.3, this is 27 pixels of the source each time. Events
        # that are pending together may overtake each other in ximagesink.
        drag = ("sleep 0.5 mousemove 10 100 mousedown 1 "
                "sleep 0.5 mousemove 260 100 mouseup 1 ")
        xdotool(drag * 3)
        self.await_corners(YELLOW, YELLOW)
        xdotool("sleep 0.5 click --repeat 12 --delay 1 5")
        self.await_corners(WHITE, BLUE)
        xdotool("key q")
        reports = viewer.communicate(timeout=20)[0]
        self.assertEqual(viewer.returncode, 0)
        self.assertIn("Showing 31x22 at 44,94", reports)

    def test_ximagesink_shows_what_videocrop_cuts(self) -> None:
        margins = "left=31 right=89 top=17 bottom=73"
        wanted = capture(
            f"{RINGS.format('num-buffers=1')} ! videocrop {margins}")
        self.start(f"{RINGS.format('')} ! v4l2selcrop {margins}")
        self.await_screen(lambda: colours(screenshot(200, 150)),
                          colours(wanted))

    def test_a_bad_source_is_explained(self) -> None:
        result = subprocess.run([VIEWER, "filesrc location=/nonexistent"],
                                capture_output=True, text=True, timeout=60)
        self.assertEqual(result.returncode, 1)
        self.assertTrue(result.stderr)


class Curve(unittest.TestCase):
    def test_the_zoom_goes_into_the_corner_and_back(self) -> None:
        with tempfile.NamedTemporaryFile() as video:
            reports = subprocess.run(
                [sys.executable, Path(__file__).with_name("zoom_curve.py"),
                 "--seconds=2", BARS.format("num-buffers=21"),
                 f'filesink location="{video.name}"'],
                check=True, stdout=subprocess.PIPE, text=True,
                timeout=60).stdout
            frames = video.read()

        size = 4 * WIDTH * HEIGHT
        whole = capture(BARS.format("num-buffers=1"))
        self.assertEqual(len(frames), 21 * size)
        self.assertTrue(frames[:size] == whole == frames[-size:])
        # The last 70 columns: 30 of the red bar and the 40 of the blue one.
        row = colours(frames[10 * size:][:4 * WIDTH])
        self.assertEqual(set(row[:117]), {"ff0000"})
        self.assertEqual(set(row[123:]), {BLUE})

        widths = [float(width) for width in re.findall(
            r"window=\(double\)< [^,]*, [^,]*, ([^,]*),", reports)]
        self.assertEqual(len(widths), 21)
        self.assertEqual(widths[:11], sorted(set(widths[:11]), reverse=True))
        self.assertEqual(widths[10], WIDTH / 4)


if __name__ == "__main__":
    unittest.main()

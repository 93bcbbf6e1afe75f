#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Glide into the top right corner and back, on a GstController curve."""

import argparse
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstController", "1.0")
from gi.repository import GLib, Gst, GstController  # noqa: E402

# For each property, its values at the start, the middle and the end.
CURVES = {
    "zoom": (1.0, 4.0, 1.0),
    "pan": (0.0, 1.0, 0.0),
    "tilt": (0.0, -1.0, 0.0),
}


def add_curves(crop: Gst.Element, seconds: float) -> None:
    for name, values in CURVES.items():
        curve = GstController.InterpolationControlSource(
            mode=GstController.InterpolationMode.CUBIC_MONOTONIC)
        for index, value in enumerate(values):
            curve.set(round(index / 2 * seconds * Gst.SECOND), value)
        crop.add_control_binding(
            GstController.DirectControlBinding.new_absolute(crop, name, curve))


def play(pipeline: Gst.Pipeline) -> None:
    """Print each report until the stream ends."""
    kinds = (Gst.MessageType.ELEMENT | Gst.MessageType.EOS
             | Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while True:
            # A short wait lets Ctrl+C through.
            message = pipeline.bus.timed_pop_filtered(Gst.SECOND // 10, kinds)
            if message is None:
                continue
            if message.type == Gst.MessageType.EOS:
                return
            if message.type == Gst.MessageType.ERROR:
                raise message.parse_error()[0]
            if message.has_name("v4l2sel-selection"):
                print(message.get_structure().to_string())
    finally:
        pipeline.set_state(Gst.State.NULL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default="v4l2selsrc")
    parser.add_argument("sink", nargs="?",
                        default="videoconvert ! autovideosink")
    parser.add_argument("--seconds", type=float, default=10.0,
                        help="how long the way in and out takes")
    options = parser.parse_args()

    Gst.init(None)
    try:
        pipeline = Gst.parse_launch(
            f"{options.source} ! v4l2selcrop name=view ! {options.sink}")
        add_curves(pipeline.get_by_name("view"), options.seconds)
        play(pipeline)
    except GLib.Error as error:
        sys.exit(error.message)
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()

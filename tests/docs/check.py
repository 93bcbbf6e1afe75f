"""Holds the manual against the plugin.

SPDX-License-Identifier: LGPL-2.1-or-later
"""

import ast
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# A block runs on this camera, unless a comment before it names a profile.
CAMERA = "good,formats=YUYV NV12 MJPEG"
BLOCK = re.compile(r"(?:<!-- V4L2SIM=(.*?) -->\n)?```sh\n(.*?)```", re.S)

PROGRAM = """
import sys, gi
{}
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
source = Gst.ElementFactory.make("v4l2selsrc", None)
{}
print(hasattr(Gst.Bin, "make_and_add"), x, y, width, height)
"""

TYPE_NAMES = {
    "gint": "int", "guint": "uint", "gdouble": "double",
    "gboolean": "boolean", "gchararray": "string", "GstValueArray": "array",
    "GstCaps": "caps", "GEnum": "enum", "GFlags": "flags",
}


def documented_properties(page):
    text = (ROOT / "docs" / page).read_text()
    table = text.split("| property | type | default |")[1].split("\n\n")[0]
    rows = re.findall(r"^\| `([a-z-]+)` \| (.*?) \| (.*?) \|", table, re.M)
    return {name: (kind, default.strip("`")) for name, kind, default in rows}


def type_name(gtype):
    name = gtype.name if gtype.name in TYPE_NAMES else gtype.fundamental.name
    return TYPE_NAMES.get(name, gtype.name)


def default_matches(element, spec, kind, text):
    if kind == "array":
        found, array = Gst.util_get_object_array(element, spec.name)
        return found and text == "<%s>" % ",".join(
            str(array.get_nth(i)) for i in range(array.n_values))
    value = element.get_property(spec.name)
    if kind == "enum":
        return text == value.value_nick
    if kind == "boolean":
        return text == str(value).lower()
    if kind in ("int", "uint", "double", "flags"):
        return int(text, 0) == value
    return text == ("none" if value is None else value)


def without_end(command):
    """Gives a pipeline five frames, and no window."""
    command = command.replace("autovideosink", "fakesink")
    # The simulator numbers its nodes from 0.
    command = command.replace("/dev/video10", "/dev/video1")
    if "num-buffers" in command:
        return command
    command = re.sub(r"\b(v4l2selsrc|videotestsrc)\b", r"\1 num-buffers=5",
                     command)
    return re.sub(r"(v4l2sel://[^\"]*)", r"\1&num-buffers=5", command)


def pipelines_of(page):
    for profile, block in BLOCK.findall(page.read_text()):
        for line in block.splitlines():
            if line.startswith("gst-launch-1.0 "):
                yield profile or CAMERA, line


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in headings}


def source_messages():
    template = (ROOT / "po" / "gst-v4l2sel.pot").read_text()
    return ["".join(map(ast.literal_eval, lines.splitlines()))
            for lines in re.findall(r'^msgid ((?:".*"\n)+)', template, re.M)]


class Manual(unittest.TestCase):
    def check_reference(self, name):
        element = Gst.ElementFactory.make(name)
        documented = documented_properties("properties.md")
        documented |= documented_properties(name + ".md")
        specs = {spec.name: spec for spec in element.list_properties()
                 if spec.owner_type == element.__gtype__
                 or spec.name in documented}

        self.assertEqual(sorted(documented), sorted(specs))
        for key, (kind, default) in documented.items():
            with self.subTest(property=key):
                self.assertEqual(kind, type_name(specs[key].value_type))
                self.assertTrue(
                    default_matches(element, specs[key], kind, default))

    def test_source_reference(self):
        self.check_reference("v4l2selsrc")

    def test_transform_reference(self):
        self.check_reference("v4l2selcrop")

    def test_sink_reference(self):
        self.check_reference("v4l2selsink")

    def run_pipeline(self, profile, command, folder):
        result = subprocess.run(
            ["bash", "-c", without_end(command)], cwd=folder, text=True,
            capture_output=True, timeout=60,
            env=os.environ | {"V4L2SIM": profile,
                              "LD_PRELOAD": os.environ["V4L2SIM_LIBRARY"]})
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("Got EOS", result.stdout)
        self.assertNotRegex(result.stdout + result.stderr, "WARNING|CRITICAL")

    def test_every_pipeline_runs(self):
        pipelines = [found for page in PAGES for found in pipelines_of(page)]

        self.assertGreater(len(pipelines), 20)
        with tempfile.TemporaryDirectory() as folder:
            for profile, command in pipelines:
                with self.subTest(command=command):
                    self.run_pipeline(profile, command, folder)

    def test_python_sets_and_reads_a_rectangle(self):
        text = (ROOT / "docs" / "recipes.md").read_text()
        overridden, plain = re.findall(r"```python\n(.*?)```", text, re.S)
        hide = "sys.modules['gi.overrides.Gst'] = None"

        for setup, code in (("", overridden), ("", plain), (hide, plain)):
            with self.subTest(setup=setup, code=code):
                result = subprocess.run(
                    [sys.executable, "-c", PROGRAM.format(setup, code)],
                    text=True, capture_output=True, timeout=60)
                self.assertEqual(result.stdout,
                                 f"{not setup} 100 50 640 360\n",
                                 result.stderr)

    def test_no_pipeline_escapes_the_test(self):
        for page in PAGES:
            shown = re.findall(r"gst-launch-1.0 .*v4l2sel.*(?: ! |=).*",
                               page.read_text())
            run = {command for _, command in pipelines_of(page)}
            self.assertEqual(set(shown) - run, set())

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)",
                                           page.read_text()):
                with self.subTest(page=page.name, link=path + "#" + anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))

    def test_troubleshooting_quotes_real_messages(self):
        text = (ROOT / "docs" / "troubleshooting.md").read_text()
        quotes = re.findall(r"^\| `(.*?)` \|", text, re.M)

        self.assertGreater(len(quotes), 20)
        for quote in quotes:
            pattern = ".*".join(map(re.escape, quote.split("…")))
            with self.subTest(quote=quote):
                self.assertTrue(any(re.search(pattern, message)
                                    for message in source_messages()))


if __name__ == "__main__":
    Gst.init(None)
    unittest.main()

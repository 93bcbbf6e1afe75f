# Turns the output of bench-scale into Markdown tables and an SVG chart.
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Usage: report.py RESULTS.tsv [PAGE.md]

Prints the tables. Given a page, also puts each between its two markers there,
and writes the chart beside it."""

import platform
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

OURS = "v4l2selcrop"
PEERS = ["videoscale", "libyuv", "swscale"]
COLOURS = {OURS: "#1565c0", "videoscale": "#9e9e9e", "libyuv": "#ef9a3c",
           "swscale": "#7cb342"}


@dataclass
class Job:
    group: str
    name: str
    # Format, frame, rectangle, output and method.
    facts: list[str]
    # Microseconds a frame, by contender.
    times: dict[str, float] = field(default_factory=dict)

    def time(self, contender: str) -> str:
        if contender not in self.times:
            return "-"
        return f"{self.times[contender] / 1000:.3f}"

    def lead(self) -> float:
        fastest = min(self.times[p] for p in PEERS if p in self.times)
        return fastest / self.times[OURS]

    def over(self, first: str, second: str) -> float:
        return self.times[first] / self.times[second]

    def surcharge(self, contender: str) -> str:
        return f"{self.over(contender, OURS) - 1:+.0%}"

    def pixel_time(self, contender: str) -> float:
        width, height = self.facts[3].split()[0].split("x")
        return self.times[contender] * 1000 / (int(width) * int(height))


def read_jobs(path: Path) -> list[Job]:
    jobs: dict[str, Job] = {}
    for line in path.read_text().splitlines():
        group, name, *facts, contender, time = line.split("\t")
        job = jobs.setdefault(name, Job(group, name, [
            " ".join(fact.split()) for fact in facts]))
        # Of several routes that a contender has, the fastest counts.
        job.times[contender] = min(float(time),
                                   job.times.get(contender, float(time)))
    return list(jobs.values())


def table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |"
                     for row in [head, ["---"] * len(head), *rows])


def race(jobs: list[Job]) -> str:
    contenders = [OURS, *PEERS, "zimg", "floor", "orc"]
    rows = [[job.name, f"**{job.lead():.1f}x**", *map(job.time, contenders)]
            for job in jobs]
    lead = geometric_mean(job.lead() for job in jobs)
    floor = geometric_mean(job.over(OURS, "floor") for job in jobs)
    orc = min(job.over("videoscale", "orc") for job in jobs)
    return (table(["job", "lead", *contenders[:-1], "ORC tier"], rows)
            + f"\n\nGeometric means: a lead of **{lead:.1f}x**, at"
            f" {floor:.1f}x the floor. The ORC tier has at least {orc:.2f}x"
            " the speed of videoscale.")


def conversions(jobs: list[Job]) -> str:
    rows = [[job.name, f"**{job.over('videoscale', OURS):.1f}x**",
             *map(job.time, [OURS, *PEERS, "floor", "orc"])] for job in jobs]
    lead = geometric_mean(job.over("videoscale", OURS) for job in jobs)
    return (table(["job", "lead", OURS, "stock", *PEERS[1:], "floor",
                   "ORC tier"], rows)
            + f"\n\nGeometric mean: **{lead:.1f}x** the stock elements.")


def decodings(jobs: list[Job]) -> str:
    lead = geometric_mean(job.over("videoscale", OURS) for job in jobs)
    return (table(["job", "lead", OURS, "stock"],
                  [[job.name, f"**{job.over('videoscale', OURS):.2f}x**",
                    *map(job.time, [OURS, "videoscale"])] for job in jobs])
            + (f"\n\nGeometric mean: **{lead:.1f}x**." if jobs[1:] else ""))


def copies(jobs: list[Job]) -> str:
    return table(["job", OURS, "videocrop", "floor", "zero copy"],
                 [[job.name, *map(job.time, [OURS, "videoscale", "floor",
                                             "zero-copy"])] for job in jobs])


def changes(jobs: list[Job]) -> str:
    return table(["job", "still", "moving", "zooming"],
                 [[job.name, job.time(OURS), job.surcharge("moving"),
                   job.surcharge("zooming")] for job in jobs])


def areas(jobs: list[Job]) -> str:
    contenders = [OURS, "floor", "videoscale"]
    return table(["job", *contenders],
                 [[job.name, *(f"{job.pixel_time(c):.2f}"
                               for c in contenders)] for job in jobs])


def definitions(jobs: list[Job]) -> str:
    return table(["job", "format", "frame", "rectangle", "output", "method"],
                 [[job.name, *job.facts] for job in jobs])


def machine() -> str:
    info = Path("/proc/cpuinfo").read_text()
    model = re.search(r"^model name\s*: (.*)", info, re.MULTILINE)
    cpu = model[1] if model else "an unnamed CPU"
    virtual = ", in a virtual machine" if " hypervisor" in info else ""
    return f"Measured on {cpu} ({platform.machine()}){virtual}."


def sections(jobs: list[Job]) -> dict[str, str]:
    parts = {"machine": machine()}
    for name, group, render in [
            ("main", "main", race), ("exact", "exact", race),
            ("other", "other", race), ("planes", "planes", race),
            ("jpeg", "jpeg", decodings), ("whole", "whole", decodings),
            ("colour", "colour", conversions),
            ("siblings", "siblings", conversions),
            ("unscaled", "unscaled", conversions), ("copy", "copy", copies),
            ("changes", "main", changes), ("area", "area", areas)]:
        members = [job for job in jobs if job.group == group]
        if members:
            parts[name] = render(members)
    parts["jobs"] = definitions(jobs)
    return parts


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}">{words}</text>'


def bar(x: float, y: float, length: float, contender: str) -> str:
    return (f'<rect x="{x}" y="{y}" width="{length:.1f}" height="11"'
            f' fill="{COLOURS[contender]}"/>')


def chart(jobs: list[Job]) -> str:
    left, longest, pitch, y = 80, 560, 13, 56
    scale = longest / max(job.times.get(c, 0) for job in jobs for c in COLOURS)
    shapes = [text(left, 18, "Milliseconds a frame, on one thread."
                   " Shorter is better.")]
    for i, contender in enumerate(COLOURS):
        shapes += [bar(left + 130 * i, 28, 11, contender),
                   text(left + 130 * i + 16, 38, contender)]
    for job in jobs:
        shapes.append(text(left - 8, y + 10, job.name, "end"))
        for contender in filter(job.times.__contains__, COLOURS):
            length = job.times[contender] * scale
            shapes += [bar(left, y, length, contender),
                       text(left + length + 5, y + 10, job.time(contender))]
            y += pitch
        y += pitch
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{y}"'
        ' font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>', *shapes,
        "</svg>\n"])


def update(page: Path, jobs: list[Job]) -> None:
    content = page.read_text()
    for name, part in sections(jobs).items():
        before, start, rest = content.partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition("<!-- end -->")
        if not end:
            sys.exit(f'{page} has no markers for "{name}".')
        content = f"{before}{start}\n{part}\n\n{end}{after}"
    page.write_text(content)
    page.with_suffix(".svg").write_text(
        chart([job for job in jobs if job.group == "main"]))


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    jobs = read_jobs(Path(sys.argv[1]))
    print("Times are in milliseconds a frame; for area, in ns a pixel.")
    for name, part in sections(jobs).items():
        print(f"\n## {name}\n\n{part}")
    if len(sys.argv) == 3:
        update(Path(sys.argv[2]), jobs)


if __name__ == "__main__":
    main()

"""The first run, from a cold cache of kernels, beside a release: python benchmarks/startup.py [five small field demo]

Each time is that of a whole process, with its imports.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import ROOT, checkout, table, timed, verdict

RELEASE = "9a04ba1"
IMPORTS = "import numpy as np, specseq as ss\nrng = np.random.default_rng(0)\n"
FIVE_CALLS = """
points = rng.random((500, 3))
spaces = [(ss.rips(points), 2), (ss.cubical(rng.random((512, 512))), 2), (ss.cubical(rng.random((64, 64, 64))), 3)]
answers = [space.barcode(n) for space, dims in spaces for n in range(dims)]
pair = ss.relative(ss.rips(points), range(250))
answers += [bars for n in range(2) for _, bars in sorted(pair.sixpack(n).items())]
torus = ss.examples.torus_points(600)
E = ss.mayer_vietoris(ss.rips(torus, max_edge=0.35), ss.Cover.grid(torus, (2, 2), 0.35), field=3)
answers += [E[r][spot].barcode() for r in (1, 2) for spot in E[r].support] + [E.barcode(1)]
print([sorted(bars.tolist()) for bars in answers])
"""
SMALL = {
    "a triangle": "print(ss.SimplicialComplex([(0, 1), (1, 2), (0, 2)]).barcode(1))",
    "an image of 8 x 8": "print(ss.cubical(rng.random((8, 8))).barcode(1))",
    "ten points": "print(ss.rips(rng.random((10, 2))).barcode(0))",
    "the Smith form of a module": "print(ss.Module([1, 1, 2], [2, 3], [[1, 1], [1, 0], [0, 1]]).minimal().barcode())",
}
OVER_FIELD = "print(ss.Module([0, 1], [2], [[1], [2]], field={order}).barcode())"
SAVING = "ss.save(ss.Module([0, 1], [2], [[1], [2]], field={order}), '{order}.specseq')"
LOADING = "print(ss.load('{order}.specseq').barcode())"


def run(words, package, cache):
    """Run Python with the package in this folder. Return the seconds and the finished process."""
    variables = {"PYTHONPATH": package, "NUMBA_CACHE_DIR": cache, "XDG_CACHE_HOME": cache}
    environment = os.environ | {name: os.fspath(folder) for name, folder in variables.items()}
    environment.pop("SPECSEQ_ALWAYS_COMPILE", None)
    command = [sys.executable, *words]
    return timed(
        lambda: subprocess.run(command, env=environment, cwd=cache, check=True, capture_output=True, text=True)
    )


def cold(program, package):
    with tempfile.TemporaryDirectory() as cache:
        return run(["-c", IMPORTS + program], package, cache)


def warm(words, package, cache):
    """Return the median of some runs, after one that fills the cache."""
    run(words, package, cache)
    return statistics.median(run(words, package, cache)[0] for _ in range(3))


def cold_in_both(program, release):
    """Return the seconds of the release, those of this checkout, and whether this one compiled."""
    then, theirs = cold(program, release)
    now, ours = cold(program, ROOT)
    if ours.stdout != theirs.stdout:
        raise SystemExit(f"the answers differ for {program}")
    return then, now, "compiling" in ours.stderr


def five(release):
    then, now, _ = cold_in_both(FIVE_CALLS, release)
    name = "500 points, an image of 512², a volume of 64³, a six-pack and the pages of a cover"
    yield [name, f"{then:.1f} s", f"{now:.1f} s", f"half, {verdict(now <= then / 2)}"]


def small(release):
    for name, program in SMALL.items():
        then, now, has_compiled = cold_in_both(program, release)
        yield [
            name,
            f"{then:.1f} s",
            f"{now:.1f} s",
            f"2 s with no compiling, {verdict(now <= 2 and not has_compiled)}",
        ]


def field(release):
    for name, program in [("a module over GF(9)", OVER_FIELD), ("loading a file over GF(9)", LOADING)]:
        then, _ = over_nine_and_seven(program, release)
        now, over_prime = over_nine_and_seven(program, ROOT)
        target = f"near GF(7)'s {over_prime:.1f} s, {verdict(now <= 1.2 * over_prime)}"
        yield [f"{name}, in later runs", f"{then:.1f} s", f"{now:.1f} s", target]


def over_nine_and_seven(program, package):
    with tempfile.TemporaryDirectory() as cache:
        run(["-c", IMPORTS + "\n".join(SAVING.format(order=order) for order in (9, 7))], package, cache)
        return [warm(["-c", IMPORTS + program.format(order=order)], package, cache) for order in (9, 7)]


def demo(_release):
    with tempfile.TemporaryDirectory() as cache:
        torus = Path(cache, "torus.off")
        run([ROOT / "examples" / "torus.py", torus], ROOT, cache)
        flags = ["--max-edge", "0.25", "--max-dim", "2", "--cover", "2x2x2", "--field", "3"]
        words = ["-m", "specseq", "pages", torus, *flags]
        first, process = run(words, ROOT, cache)
        later = warm(words, ROOT, cache)
    is_met = first <= 30 and "compiling" in process.stderr
    yield ["the demo's very first run, which says that it compiles", "", f"{first:.1f} s", f"30 s, {verdict(is_met)}"]
    yield ["the demo, in later runs", "", f"{later:.1f} s", f"3 s, {verdict(later <= 3)}"]
    with tempfile.TemporaryDirectory() as cache:
        seconds, _ = run(["-m", "specseq", "compile"], ROOT, cache)
    yield ["specseq compile", "", f"{seconds:.1f} s", ""]


if __name__ == "__main__":
    parts = [part for part in (five, small, field, demo) if part.__name__ in sys.argv[1:] or len(sys.argv) == 1]
    with checkout(RELEASE) as earlier:
        for package in (earlier, ROOT):
            compileall.compile_dir(Path(package, "specseq"), quiet=1)  # to bytecode, as pip does when it installs
        table(["start-up", RELEASE, "now", "target"], *(row for part in parts for row in part(earlier)))

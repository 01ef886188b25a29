"""Installs go to a folder of their own, and borrow the dependencies of the running environment."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import leidenscope as ls
from driving import detect, serving

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    finished = subprocess.run(command, capture_output=True, text=True, **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Builds the project, and gives what pip takes to install it as a wheel, as an sdist and from git."""
    folder = tmp_path_factory.mktemp("packages")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
    shutil.unpack_archive(sdist, folder)
    repository = folder / sdist.name.removesuffix(".tar.gz")
    for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m test"):
        run("git", *step.split(), cwd=repository)
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{repository.as_uri()}"}


def install(package, folder):
    """Install the package in `folder`. Return its command, and the options to run that with."""
    site = folder / "site"
    flags = ("--no-deps", "--no-index", "--no-build-isolation", "--target", site)
    run(sys.executable, "-m", "pip", "install", *flags, package)
    for asset in (*ROOT.glob("assets/brain/*"), *ROOT.glob("assets/lessons/*"), ROOT / "assets/logo.svg"):
        assert (site / "leidenscope_assets" / asset.relative_to(ROOT / "assets")).is_file()
    homes = {"PYTHONPATH": str(site), "HOME": str(folder), "XDG_CACHE_HOME": str(folder / "cache")}
    options = {"env": os.environ | homes, "cwd": folder}
    assert str(site) in run(
        sys.executable, "-c", "import leidenscope; print(leidenscope.__file__)", **options
    )
    return site / "bin" / "leidenscope", options


def copy_compiled_kernels(package):
    """Copy the compiled kernels into an installed package, so that only the wheel's test has to compile.

    The sources' times are copied too, because an older Numba compares them.
    """
    ours = Path(ls.__file__).parent
    for compiled in ours.rglob("*.nb[ci]"):
        copy = package / compiled.relative_to(ours)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(compiled, copy)
    for source in ours.rglob("*.py"):
        shutil.copystat(source, package / source.relative_to(ours))


@pytest.mark.parametrize("kind", ["sdist", "git"])
def test_sources_install_and_serve_the_surface(packages, kind, new_visitor, brain, tmp_path):
    command, options = install(packages[kind], tmp_path)
    partition = detect(brain, min_size=17, max_size=74)
    copy_compiled_kernels(tmp_path / "site/leidenscope")
    with serving(command=[command], **options) as server:
        visitor = new_visitor().open(server.url)
        visitor.filled("network.parcels")
        visitor.drawn_as(partition)


def test_the_wheel_serves_the_brain_from_a_folder_that_takes_no_cache(packages, new_visitor, brain, tmp_path):
    command, options = install(packages["wheel"], tmp_path)
    # Permissions do not stop root, so put a file where each cache folder would go.
    for cache in list((tmp_path / "site").rglob("__pycache__")):
        shutil.rmtree(cache)
        cache.touch()
    with serving(command=[command], **options) as server:
        visitor = new_visitor()
        visitor.page.goto(server.url)
        assert "Preparing the solver" in server.output
        visitor.settled().drawn_as(detect(brain, min_size=17, max_size=74))
        visitor.filled("network.parcels")
    assert list(tmp_path.rglob("*.nbi")) and not list((tmp_path / "site").rglob("*.nbi"))
    with serving(command=[command], **options) as server:
        assert "Preparing the solver" not in server.output

"""Makes a wheel that needs nothing but Python and the C and C++ runtimes: carry_libraries.py WHEEL FOLDER

It adds every library that the module loads, PROJ's database, GDAL's data, a font, and their licences. auditwheel would
leave out GLib, X11, zlib and Expat, which a bare system lacks. The libraries get names of their own, so that they meet no
other package's copies in one process. Needs Debian's dpkg, and `patchelf` and `wheel` from PyPI.
"""

import hashlib
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# Every system has these, and a process must not hold two of any.
RUNTIME = re.compile(r"(ld-linux[\w-]*|lib(c|m|dl|rt|pthread|resolv|util|mvec|gcc_s|stdc\+\+))\.so")
DATA = {
    "proj": [Path("/usr/share/proj/proj.db"), Path("/usr/share/proj/proj.ini")],
    "gdal": sorted(Path("/usr/share/gdal").glob("*.*")),
    "fonts": [Path(f"/usr/share/fonts/truetype/dejavu/DejaVuSans{style}.ttf") for style in ("", "-Bold")],
}
# The system's fonts serve for the scripts that ours lacks.
FONT_SETTINGS = """<?xml version="1.0"?>
<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <dir prefix="xdg">fonts</dir>
  <cachedir prefix="xdg">stratawave/fonts</cachedir>
</fontconfig>
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def carry_libraries(module: Path) -> list[Path]:
    """Copy them beside the module, point each at the others, and give their sources."""
    loaded = re.findall(r"(\S+) => (/\S+)", output_of("ldd", module))
    sources = {name: Path(path).resolve() for name, path in loaded if not RUNTIME.match(name)}
    renamed = {
        name: name.replace(".so", f"-{hashlib.sha256(b'stratawave' + path.read_bytes()).hexdigest()[:8]}.so", 1)
        for name, path in sources.items()
    }

    def relink(file: Path, search_path: str) -> None:
        needed = [name for name in output_of("patchelf", "--print-needed", file).split() if name in renamed]
        if needed:
            output_of(
                "patchelf", *(word for name in needed for word in ("--replace-needed", name, renamed[name])), file
            )
            output_of("patchelf", "--force-rpath", "--set-rpath", search_path, file)

    folder = module.with_name("_libraries")
    folder.mkdir()
    for name, source in sources.items():
        copy = Path(shutil.copyfile(source, folder / renamed[name]))
        output_of("patchelf", "--set-soname", copy.name, copy)
        relink(copy, "$ORIGIN")
    relink(module, f"$ORIGIN/{folder.name}")
    return list(sources.values())


def carry_data(folder: Path) -> list[Path]:
    for kind, files in DATA.items():
        (folder / kind).mkdir(parents=True)
        for file in files:
            shutil.copyfile(file, folder / kind / file.name)
    (folder / "fonts.conf").write_text(FONT_SETTINGS)
    return [files[0] for files in DATA.values()]


def carry_licences(files: list[Path], folder: Path) -> None:
    """With the version of each Debian package, by which its source can be found."""
    # dpkg knows some libraries under /lib and others under /usr/lib.
    owners = output_of("dpkg-query", "--search", *(f"*{str(file).removeprefix('/usr')}" for file in files))
    packages = sorted({line.partition(":")[0] for line in owners.splitlines() if not line.startswith("diversion")})
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    for package in packages:
        shutil.copyfile(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
    (folder / "debian-packages.txt").write_text(output_of("dpkg-query", "--show", *packages))


def main() -> None:
    wheel, destination = map(Path, sys.argv[1:])
    destination.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        output_of("wheel", "unpack", "--dest", scratch, wheel)
        (root,) = Path(scratch).iterdir()
        (module,) = root.glob("stratawave/_core.*.so")
        (information,) = root.glob("*.dist-info")
        carried = carry_libraries(module) + carry_data(module.with_name("_data"))
        carry_licences(carried, information / "licenses")
        tag = f"-manylinux_{platform.libc_ver()[1].replace('.', '_')}_"
        (information / "WHEEL").write_text((information / "WHEEL").read_text().replace("-linux_", tag))
        print(output_of("wheel", "pack", "--dest-dir", destination, root), end="")


if __name__ == "__main__":
    main()

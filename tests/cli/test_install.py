"""plcmc away from its checkout: installed, packaged, and built from a git URL."""
import os
import shutil
from pathlib import Path

from support import PLCMC, ROOT, TANKS, ProgramTest

BUILD = Path(PLCMC).parent
HAS_MPI = (BUILD / "plcmc_mpi.so").exists()


class Installation(ProgramTest):
    patience_seconds = 3000

    def assert_verifies(self, prefix: Path) -> None:
        """With its own copy of a model, and no path in the program that leads back to the checkout."""
        done = self.command(
            prefix / "bin/plcmc",
            "check",
            prefix / "share/doc/plcmc/models/ptpc/system.toml",
            "--cycles",
            3,
            "--report",
            "report.html",
            status=1,
        )
        self.assertIn("violated", done.stdout)
        self.assertIn("</html>", self.read("report.html"))
        for binary in (prefix / "bin/plcmc", *prefix.glob("lib/**/*.so")):
            self.assertNotRegex(self.command("readelf", "--dynamic", binary).stdout, "RUNPATH|RPATH")
        self.assertEqual(
            [path for path in prefix.rglob("*") if not path.resolve().is_relative_to(prefix.resolve())], []
        )


class Installed(Installation):
    def test_the_installed_tree_can_move_and_serves_the_example(self) -> None:
        self.command("cmake", "--install", BUILD, "--prefix", self.folder / "staged")
        prefix = (self.folder / "staged").rename(self.folder / "prefix")
        self.assert_verifies(prefix)
        self.assertEqual((prefix / "lib/plcmc/plcmc_mpi.so").exists(), HAS_MPI)
        self.command(
            "cmake",
            "-S",
            prefix / "share/doc/plcmc/examples/check_bounds",
            "-B",
            "example",
            "-G",
            "Ninja",
            f"-DCMAKE_PREFIX_PATH={prefix}",
        )
        self.command("cmake", "--build", "example")
        self.assertEqual(
            self.command("example/check_bounds", TANKS).stdout.splitlines(),
            [
                "in_range: violated at 3 cycles",
                "not_low: violated at 3 cycles",
                "no_fault: holds at 10 cycles",
            ],
        )
        self.assertIn("missing.toml", self.command("example/check_bounds", "missing.toml", status=2).stderr)


class Package(Installation):
    def test_the_package_names_its_libraries_and_works_unpacked(self) -> None:
        self.command("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "packed")
        [package] = self.folder.glob("packed/plcmc_*.deb")
        depends = self.command("dpkg-deb", "--field", package, "Depends").stdout
        for library in ["libz3-4", "libtbb12", "libgmp10", "libflint-arb2"] + ["libopenmpi3"] * HAS_MPI:
            self.assertIn(library, depends)
        self.assertNotIn("-dev", depends)
        self.command("dpkg-deb", "--extract", package, "unpacked")
        prefix = self.folder / "unpacked/usr"
        self.assert_verifies(prefix)
        for name in (
            "man/man1/plcmc.1.gz",
            "bash-completion/completions/plcmc",
            "zsh/vendor-completions/_plcmc",
            "fish/vendor_completions.d/plcmc.fish",
            "doc/plcmc/copyright",
            "doc/plcmc/docs/tutorial.md",
        ):
            self.assertGreater((prefix / "share" / name).stat().st_size, 0, name)


class GitUrl(Installation):
    def repository(self) -> str:
        """The URL of a repository that holds the files of the checkout, as they are now."""
        origin = self.folder / "origin"
        shutil.copytree(
            ROOT,
            origin,
            symlinks=True,
            ignore=lambda folder, names: [
                name
                for name in names
                if Path(folder) == ROOT and (name == ".git" or name.startswith("build"))
            ],
        )
        git = ["git", "-C", str(origin), "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for words in ("init -b main", "add --all", "commit --no-gpg-sign -m snapshot"):
            self.command(*git, *words.split())
        return origin.as_uri()

    def test_a_clone_builds_and_installs_a_program_that_outlives_it(self) -> None:
        self.command("git", "clone", self.repository(), "clone")
        # With the flags of the build under test, every object comes from the compiler cache.
        self.command(
            "env", "-u", "PLCMC_BUILD_DIR", f"PLCMC_WERROR={os.environ['PLCMC_WERROR']}", "clone/dev", "build"
        )
        self.command("cmake", "--install", "clone/build", "--prefix", self.folder / "prefix")
        for gone in ("clone", "origin"):
            shutil.rmtree(self.folder / gone)
        self.assert_verifies(self.folder / "prefix")

    def test_fetch_content_gives_the_library_target(self) -> None:
        self.write(
            "user/CMakeLists.txt",
            f"""
            cmake_minimum_required(VERSION 3.25)
            project(user LANGUAGES CXX)
            include(FetchContent)
            FetchContent_Declare(plcmc GIT_REPOSITORY {self.repository()} GIT_TAG main)
            FetchContent_MakeAvailable(plcmc)
            add_executable(user ${{plcmc_SOURCE_DIR}}/examples/check_bounds/main.cpp)
            target_link_libraries(user PRIVATE plcmc::plcmc)
            """,
        )
        self.command("cmake", "-S", "user", "-B", "user/build", "-G", "Ninja")
        example = "CMakeFiles/user.dir/_deps/plcmc-src/examples/check_bounds/main.cpp.o"
        self.command("ninja", "-C", "user/build", example)
        link = self.command("ninja", "-C", "user/build", "-t", "commands", "user").stdout.splitlines()[-1]
        self.assertIn("libplcmc.so", link)

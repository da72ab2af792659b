"""Follows docs/tutorial.md: writes its files, applies its changes, and runs its commands.

A block whose info has `title="NAME"` is that file, or a change to it if it is a `diff`. In a `console` block
a line that starts with `$ ` is a command, and the lines after it must be in its output, in that order.
"""
import re
from pathlib import Path

from support import PLCMC, ROOT, ProgramTest


def squeezed(text: str) -> str:
    return " ".join(text.split())


class Tutorial(ProgramTest):
    def change(self, name: str, diff: str) -> None:
        lines = diff.splitlines(keepends=True)
        before, after = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        self.assertEqual(self.read(name).count(before), 1, diff)
        self.write(name, self.read(name).replace(before, after))

    def run_session(self, session: str) -> None:
        for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
            command, *expected = step.splitlines()
            script = f'PATH="$0:$PATH"; {command} 2>&1; (($? < 2))'
            rest = output = squeezed(self.command("bash", "-c", script, Path(PLCMC).parent).stdout)
            for part in (squeezed(part) for line in expected for part in line.split("...")):
                self.assertIn(part, rest, f"{command}\n{output}")
                rest = rest.split(part, 1)[1] if part else rest

    def test_every_step(self) -> None:
        page = (ROOT / "docs/tutorial.md").read_text()
        blocks = re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page, re.MULTILINE | re.DOTALL)
        self.assertGreater(len(blocks), 8)
        for language, name, body in blocks:
            if language == "console":
                self.run_session(body)
            elif language == "diff":
                self.change(name, body)
            else:
                self.write(name, body)

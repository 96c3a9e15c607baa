"""A Model B with the real ROMs. jsbeeb is installed into the user's cache on first use."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Self

from oaknut.basic import tokenise

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import SCREEN_BYTES, SCREEN_START

JSBEEB_VERSION = "1.13.1"
PAGE = 0x1900
_KEY_BUFFER, _KEY_BUFFER_END = 0x300, 0x2E1  # the buffer is the last 32 bytes of its page
_DEFINITIONS, _GROUPS_IN_RAM = 0xC00, 0x367
_MAX_RUN_SECONDS = 48 * 3600


def install_jsbeeb() -> Path:
    """Install jsbeeb with npm unless it is in the cache, and return its folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "bbcmode" / f"jsbeeb-{JSBEEB_VERSION}"
    npm = shutil.which("npm")
    if not (npm and shutil.which("node")):
        sys.exit("The real ROMs run on jsbeeb, which needs Node.js 20 or newer, with npm.")
    if not (folder / "ready").exists():
        folder.mkdir(parents=True, exist_ok=True)
        flags = ["--silent", "--ignore-scripts", "--no-package-lock", "--prefix", str(folder)]
        subprocess.run([npm, "install", *flags, f"jsbeeb@{JSBEEB_VERSION}"], check=True)
        (folder / "ready").touch()
    return folder / "node_modules" / "jsbeeb"


class RealMachine:
    """An emulated Model B in a Node.js process, which driver.mjs controls.

    `model` is "model-b" or "second-processor". Use it in a `with` statement, which ends the
    process.
    """

    def __init__(self, model: str = "model-b") -> None:
        command = ["node", Path(__file__).with_name("driver.mjs"), install_jsbeeb(), model]
        self._node = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._node.kill()
        self._node.communicate()

    def _request(self, name: str, **arguments: Any) -> Any:
        """Call one of the `requests` in driver.mjs, and return its answer."""
        assert self._node.stdin and self._node.stdout
        print(json.dumps({"name": name, **arguments}), file=self._node.stdin, flush=True)
        return json.loads(self._node.stdout.readline())

    def poke(self, address: int, content: bytes) -> None:
        self._request("poke", address=address, bytes=content.hex())

    def peek(self, address: int, length: int) -> bytes:
        return bytes.fromhex(self._request("peek", address=address, length=length))

    def use_our_font(self) -> None:
        """Replace the ROM's font by ours, so that screens with text can be compared and stored."""
        self._request("font", bytes=FONT.tobytes().hex())
        self.poke(_DEFINITIONS, bytes(256))
        self.poke(_GROUPS_IN_RAM, b"\x0f")

    def word(self, address: int) -> int:
        """Read a 16-bit little-endian value."""
        return int.from_bytes(self.peek(address, 2), "little")

    def screen(self) -> bytes:
        """Return the 20K of memory that MODE 2 shows."""
        return self.peek(SCREEN_START, SCREEN_BYTES)

    def run(self, flag: int = 0, watch_stack_for: float = 0) -> tuple[float, int]:
        """Run until the machine waits for a key, or until the byte at address `flag` is set.

        Returns the emulated seconds, and the lowest address that BASIC's stack reached in the first
        `watch_stack_for` seconds.
        """
        answer = self._request(
            "run", limit=_MAX_RUN_SECONDS, flag=flag, watchStackFor=watch_stack_for
        )
        if not answer["stopped"]:
            raise TimeoutError("The real machine never came to wait for a key")
        return answer["seconds"], answer["stackLow"]

    def press(self, keys: str) -> None:
        """Type up to 31 keys, and run until the machine waits for another."""
        end = self.peek(_KEY_BUFFER_END, 1)[0]
        for key in keys.encode("ascii"):
            self.poke(_KEY_BUFFER + end, bytes([key]))
            end = (end + 1) & 0xFF | 0xE0
        self.poke(_KEY_BUFFER_END, bytes([end]))
        self.run()

    def start(self, source: str) -> None:
        """Run a listing that has no line numbers. Its lines are numbered in tens."""
        self.poke(PAGE, tokenise(source.strip(), start=10))
        self.press("OLD\rRUN\r")

    def run_program(self, program: bytes, keys: bytes, seconds: float) -> dict[str, Any]:
        """Run a tokenised program, from the same fresh machine each time."""
        return dict(self._request("program", bytes=program.hex(), keys=[*keys], limit=seconds))

    def tokenise(self, line: bytes) -> bytes:
        """Type one numbered line, and return the program that BASIC makes of it."""
        return bytes.fromhex(self._request("tokenise", line=line.hex()))

    def insert(self, disc: bytes) -> None:
        """Put a disc image in drive 0."""
        self._request("insert", disc=disc.hex())

    def boot(self, disc: bytes) -> None:
        """Insert a disc image, and press Shift+Break."""
        self.insert(disc)
        self._request("shiftBreak")

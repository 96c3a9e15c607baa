"""What DFS prints for *CAT, *TYPE, *LIST and *DUMP. In the text, "\\n" is a whole new line."""

from bbcmode_engine.beeb.os.dfs.disc import MAX_NAME_LENGTH, TITLE_LENGTH, Entry, fold_case
from bbcmode_engine.beeb.os.dfs.filing import FilingSystem, padded_name

_BOOT_OPTIONS = "off", "LOAD", "RUN", "EXEC"
_DUMP_WIDTH = 8  # bytes


def format_catalogue(filing: FilingSystem, drive: int) -> str:
    """Return a disc's catalogue: the current directory's files, and then the others."""
    side, current, library = filing.side(drive), filing.current, filing.library
    title = side.title.ljust(TITLE_LENGTH)
    text = (
        f"{title} ({side.cycle:02X})\n"
        f"Drive {drive}{' ' * 13}Option {side.boot_option} ({_BOOT_OPTIONS[side.boot_option]})\n"
        f"Dir. :{current.drive}.{current.directory}{' ' * 11}"
        f"Lib. :{library.drive}.{library.directory}\n"
    )

    def is_current(entry: Entry) -> bool:
        return fold_case(entry.directory) == fold_case(current.directory)

    def sort_key(entry: Entry) -> tuple[int, ...]:
        # DFS compares characters without their bit for case, so digits sort as control codes.
        name = entry.directory + entry.name.ljust(MAX_NAME_LENGTH)
        return tuple(ord(character) & 0x5F for character in name)

    entries = sorted(filing.catalogue(drive), key=sort_key)
    here = [padded_name(entry, shows_directory=False) for entry in entries if is_current(entry)]
    elsewhere = [padded_name(entry) for entry in entries if not is_current(entry)]
    text += _two_columns(here)
    if elsewhere:
        text += "\n" + _two_columns(elsewhere)
    return text + "\n"


def _two_columns(names: list[str]) -> str:
    pairs = (names[start : start + 2] for start in range(0, len(names), 2))
    return "".join("\n  " + (" " * 7).join(pair) for pair in pairs)


def format_text(content: bytes, has_numbers: bool) -> str:
    """Return a text file as *TYPE shows it or, with line numbers, as *LIST does."""
    text = content.replace(b"\n", b"").decode("latin-1")
    lines = text.split("\r")
    if has_numbers:
        for index, line in enumerate(lines):
            if line or index < len(lines) - 1:
                lines[index] = f"{(index + 1) % 10_000:04} {line}"
    return "\n".join(lines) + "\n"


def format_dump(content: bytes) -> str:
    """Return a file's bytes in hexadecimal, with those that are characters beside them."""
    lines = []
    for start in range(0, len(content) + 1, _DUMP_WIDTH):  # The last row may be empty.
        row = content[start : start + _DUMP_WIDTH]
        digits = "".join(f"{byte:02X} " for byte in row) + "** " * (_DUMP_WIDTH - len(row))
        shown = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)
        lines.append(f"{start & 0xFFFF:04X} {digits}{shown:.<{_DUMP_WIDTH}}\n")
    return "".join(lines)

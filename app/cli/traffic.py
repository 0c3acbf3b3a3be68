"""`send`, `decode`, `render` and `export`."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator

from ...protocol.analysis.diagnosis import Diagnosis, cause_in
from ...protocol.analysis.export import as_code
from ...protocol.analysis.guess import Reading, fit, interpret, suggestion
from ...protocol.analysis.playback import inspect, run_on
from ...protocol.analysis.summary import Summary
from ...protocol.analysis.whole_frames import judge_for
from ...protocol.commands.acknowledgement import only_acknowledges
from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import DEFAULT_MODEL, open_family
from ...protocol.formats.capture import open_capture, open_pasted, read_pasted
from ...protocol.formats.chunks import NO_DATE, Chunk, Direction
from ...protocol.formats.code import check_name
from ...protocol.formats.hextext import format_hex
from ...protocol.formats.pictures import encode_png
from ...protocol.framing.decoder import read_chunks
from ...protocol.i18n import tr
from ...protocol.screen.flash import Flash
from ...protocol.steps import Event, Job, Notice, Pause
from ...protocol.textfile import naming
from ..disk.card_loader import family_for
from ..disk.files import MAX_FILE_SIZE, MEGABYTE, read_file, shown, write_file
from ..host.line import Line
from ..host.runner import run_job
from .arguments import family_of, port_settings, tell_problems, terminal_of
from .output import Bars, print_table, stop_on_signal, warn
from .parser import UsageError

_SHOWN_PROBLEMS = 10
_SHOWN_BYTES = 24
_SCREEN_LINES, _FEWEST_COMMANDS = 23, 5
_LAST_WORDS = 0.2  # seconds to listen after the last frame


def _read(name: str, family: Family | None, baud: int | None = None) -> Reading:
    data = sys.stdin.buffer.read(MAX_FILE_SIZE + 1) if name == "-" else read_file(name)
    with naming(name):
        if len(data) > MAX_FILE_SIZE:
            raise InputError(
                tr("The input is over the limit of {limit} MB.", limit=MAX_FILE_SIZE // MEGABYTE)
            )
        capture = open_capture(data, family is not None and family.prints_text, judge_for(family))
        if not capture.chunks:
            warn(tr("{path} holds no traffic.", path=name))
            return Reading([], family or open_family(DEFAULT_MODEL), [])
        try:
            reading = interpret(capture, family)
        except InputError as error:
            if family is None and (cause := cause_in(capture.chunks, baud)):
                error.args = (f"{error} {cause}",)
            raise
    for remark in reading.remarks + ([suggestion(reading.better)] if reading.better else []):
        warn(remark)
    return reading


def _read_typed(text: str) -> list[Chunk]:
    if layout := open_pasted(text).layout:  # offsets and labels are not sent, and the user should know
        warn(tr("Read as {layout}.", layout=layout))
    return [Chunk(line) for line in read_pasted(text)]


class _Problems:
    """Tells the first few different ones, and remembers whether any frame was malformed."""

    def __init__(self) -> None:
        self.malformed, self.untold = False, 0
        self._told: dict[bool, set[str]] = {False: set(), True: set()}  # so that remarks cannot hide errors

    def watch(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        for frame in frames:
            if frame.error or frame.notes:
                self.malformed |= frame.error is not None
                told, problems = self._told[frame.error is not None], " ".join(frame.problems())
                if problems in told or len(told) == _SHOWN_PROBLEMS:
                    self.untold += 1
                else:
                    told.add(problems)
                    warn(tr("byte {offset}: {words}", offset=frame.offset, words=frame.words()))
            yield frame

    def status(self) -> int:
        if self.untold:
            warn(tr("{count} more frames have remarks; “dwin-da decode” lists them all.", count=self.untold))
        return int(self.malformed)


def send(arguments: Namespace) -> int:
    family = family_of(arguments)
    if bool(arguments.hex) == bool(arguments.file):
        raise UsageError(tr("Give the bytes either in hex or with --file."))
    # Quoted arguments such as "AA 52" "AA 5E" are a line each; bare ones make one line together.
    text = ("\n" if all(len(word.split()) > 1 for word in arguments.hex) else " ").join(arguments.hex)
    chunks = _read(arguments.file, family).chunks if arguments.file else _read_typed(text)
    total, problems = sum(len(chunk.data) for chunk in chunks if chunk.direction == "TX"), _Problems()
    if not total:
        raise InputError(tr("There is nothing to send."))

    def job() -> Job[None]:
        yield from family.replay(problems.watch(frame for _, frame in read_chunks(chunks, family.decoder())))
        yield Pause(_LAST_WORDS)

    def heard(direction: Direction, frame: Frame) -> None:
        if direction == "TX":
            bars.show(arguments.port, frame.offset, total)
        elif not frame.echo:
            print(format_hex(frame.raw), flush=True)

    def noticed(event: Event) -> None:
        if isinstance(event, Notice):
            warn(event.text)

    with (
        stop_on_signal() as stop,
        Bars([arguments.port] if total > 4096 else []) as bars,
        Line.open(family, port_settings(arguments, arguments.port), listener=heard) as line,
    ):
        run_job(line, job(), noticed, stop)
    return problems.status()


def _mention_missing_flash(arguments: Namespace) -> None:
    """It may be meant as a new folder, so this is no error."""
    if arguments.flash and not os.path.exists(arguments.flash):
        problem = tr("The flash folder {path} does not exist, so nothing is read from it; check the name.")
        warn(problem.format(path=shown(arguments.flash)))


def decode(arguments: Namespace) -> int:
    if arguments.option and not arguments.model:
        raise UsageError(tr("An option needs its model; give --model too."))
    if arguments.baud is not None and arguments.baud < 1:
        raise UsageError(tr("A baud rate must be more than 0."))
    _mention_missing_flash(arguments)
    family, flash = terminal_of(arguments, writable=False) if arguments.model else (None, Flash())
    if family is None and arguments.project and (shown_by_files := family_for(arguments.project)):
        family, flash = terminal_of(arguments, writable=False, family=shown_by_files)
    reading, summary, malformed = _read(arguments.file, family, arguments.baud), Summary(), False
    if family is None:
        guessed = reading.family
        family, flash = terminal_of(arguments, writable=False, family=guessed)
    if reading.better and not arguments.json and fit(family, reading.chunks).malformed >= _SHOWN_PROBLEMS:
        return 1  # the suggestion says more than a line for each frame would
    diagnosis, write = Diagnosis(family, hears_replies=reading.marked), sys.stdout.write
    for chunk, frame in inspect(family, reading.chunks, family.emulator(flash), diagnosis, reading.marked):
        malformed |= frame.error is not None
        if chunk.event and arguments.summary and not frame.notes:
            continue
        if arguments.no_acks and only_acknowledges(frame):
            continue
        if arguments.summary:
            summary.add(chunk.direction, frame)
        else:
            write((_as_json(chunk, frame) if arguments.json else _as_text(chunk, frame)) + "\n")
    if arguments.summary:
        _print_summary(summary, family, arguments.baud or family.baud)
    sys.stdout.flush()  # so that the cause comes last, where it is seen
    for finding in diagnosis.findings(arguments.baud, ended=True):
        warn(finding)
    tell_problems(flash)
    return int(malformed)


def _print_summary(summary: Summary, family: Family, baud: int) -> None:
    remarks, uses = summary.remarks(), summary.uses()
    seconds = family.wire_time(sum(use.size for use in uses), baud)
    print(
        tr(
            "Frames: {count}. Line time: {seconds:.3f} s at {baud} baud.",
            count=summary.frames,
            seconds=seconds,
            baud=baud,
        )
    )
    if remarks:
        rows = [
            ("!??"[each.rank], str(each.count), f"{each.direction} {each.offset}", each.words())
            for each in remarks
        ]
        print_table([("", tr("Count"), tr("First byte"), tr("Remark")), *rows])
    else:
        print(tr("No remarks."))
    room = max(_SCREEN_LINES - 4 - len(remarks), _FEWEST_COMMANDS)
    rows = [(use.words(), use.count, use.size) for use in uses]
    if rest := rows[room - 1 :] if len(rows) > room else []:
        rows[room - 1 :] = [
            (
                tr("{count} other commands", count=len(rest)),
                sum(row[1] for row in rest),
                sum(row[2] for row in rest),
            )
        ]
    print()
    table = [("", str(count), f"{family.wire_time(size, baud):.3f} s", words) for words, count, size in rows]
    print_table([("", tr("Count"), tr("Line time"), tr("Command")), *table])


def _as_text(chunk: Chunk, frame: Frame) -> str:
    raw = frame.raw
    digits = (
        format_hex(raw) if len(raw) <= _SHOWN_BYTES else f"{format_hex(raw[:16])} … {format_hex(raw[-4:])}"
    )
    sign = "!" if frame.error else "?" if frame.notes else " "
    if chunk.event:
        return f"{'':>11} {sign} {chunk.event.text()}  # {frame.words()}"
    return f"{frame.offset:>8} {chunk.direction} {sign} {digits}  # {frame.words()}"


def _as_json(chunk: Chunk, frame: Frame) -> str:
    record = {
        "hex": format_hex(frame.raw),
        "name": frame.name,
        "fields": frame.values or {},
        "error": frame.error,
        "notes": frame.notes,
        "offset": frame.offset,
        "direction": chunk.direction,
    }
    if chunk.time:
        record["time"] = (
            chunk.time.time() if chunk.time.date() == NO_DATE.date() else chunk.time
        ).isoformat()
    if chunk.event:
        record |= {
            "event": chunk.event.kind,
            "fields": {"x": chunk.event.x, "y": chunk.event.y} if chunk.event.is_touch else {},
        }
    if frame.explain or chunk.event:
        record["meaning"] = frame.summary()
    if frame.address is not None:
        record["address"] = frame.address
    return json.dumps(record, default=format_hex)


def render(arguments: Namespace) -> int:
    _mention_missing_flash(arguments)
    family, flash = terminal_of(arguments)
    chunks, problems = _read(arguments.file, family).chunks, _Problems()
    emulator = family.emulator(flash)
    for _ in problems.watch(run_on(family, chunks, emulator)):
        pass
    write_file(arguments.output, encode_png(emulator.image(dim=not arguments.no_dim)))
    tell_problems(flash)
    flash.sync()
    return problems.status()


def export(arguments: Namespace) -> int:
    family, problems = family_of(arguments), _Problems()
    try:
        check_name(arguments.name)
    except InputError as error:
        raise UsageError(str(error)) from None
    frames = problems.watch(
        frame for _, frame in read_chunks(_read(arguments.file, family).chunks, family.decoder())
    )
    write_file(arguments.output, as_code(family, frames, arguments.language, arguments.name).encode())
    return problems.status()

"""The options of `send`, `decode`, `render` and `export`."""

from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_flash, add_model, add_port


def add_commands(commands: Any) -> None:
    capture = tr("raw bytes, hex text or a saved log; - is standard input")
    send = add_command(commands, "send", "traffic.send", tr("send bytes and print the replies as hex"))
    add_port(send, required=True)
    send.add_argument("hex", metavar="HEX", nargs="*", help=tr("bytes in hex"))
    send.add_argument("--file", metavar="FILE", help=capture)

    explain = tr("explain each frame of a serial log, and point out mistakes")
    decode = add_command(commands, "decode", "traffic.decode", explain, needs_model=False)
    add_model(decode)
    form = decode.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print each frame as a line of JSON"))
    form.add_argument(
        "--summary",
        action="store_true",
        help=tr("count each kind of problem, and show which commands take the most time"),
    )
    decode.add_argument("--no-acks", action="store_true", help=tr("leave out acknowledgements"))
    decode.add_argument(
        "--baud", metavar="B", type=int, help=tr("the baud rate (default: the model's factory rate)")
    )
    add_flash(decode)
    decode.add_argument("file", metavar="FILE", help=capture)

    render = add_command(
        commands, "render", "traffic.render", tr("draw what the screen shows after a serial log, as a PNG")
    )
    add_flash(render)
    render.add_argument("file", metavar="FILE", help=capture)
    render.add_argument("-o", "--output", metavar="OUT.png", required=True, help=tr("the file to write"))
    render.add_argument("--no-dim", action="store_true", help=tr("draw as if the backlight were full"))

    export = add_command(commands, "export", "traffic.export", tr("turn a serial log into C or Python code"))
    export.add_argument("file", metavar="FILE", help=capture)
    export.add_argument(
        "--as", dest="language", choices=("c", "python"), required=True, help=tr("the language of the code")
    )
    export.add_argument("--name", default="draw_screen", help=tr("the function's name"))
    export.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the file to write"))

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

    explain = tr("explain traffic and point out mistakes")
    decode = add_command(commands, "decode", "traffic.decode", explain, needs_model=False)
    add_model(decode)
    form = decode.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print one JSON object a frame"))
    form.add_argument(
        "--summary", action="store_true", help=tr("print remarks by kind, and commands by line time")
    )
    decode.add_argument("--no-acks", action="store_true", help=tr("leave out acknowledgements"))
    decode.add_argument("--baud", metavar="B", type=int, help=tr("by default the model's own"))
    add_flash(decode)
    decode.add_argument("file", metavar="FILE", help=capture)

    render = add_command(commands, "render", "traffic.render", tr("write the screen that traffic leaves"))
    add_flash(render)
    render.add_argument("file", metavar="FILE", help=capture)
    render.add_argument("-o", "--output", metavar="OUT.png", required=True, help=tr("the file to write"))
    render.add_argument("--no-dim", action="store_true", help=tr("draw as if the backlight were full"))

    export = add_command(commands, "export", "traffic.export", tr("turn traffic into C or Python code"))
    export.add_argument("file", metavar="FILE", help=capture)
    export.add_argument(
        "--as", dest="language", choices=("c", "python"), required=True, help=tr("the language")
    )
    export.add_argument("--name", default="draw_screen", help=tr("the function's name"))
    export.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the file to write"))

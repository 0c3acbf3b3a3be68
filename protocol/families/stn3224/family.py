"""The STN3224-4KP family's declaration."""

from ...cards.kinds import PICTURE, Kind
from ...commands.table import Message
from ...formats.filenames import is_picture_name, leading_number
from ...framing.decoder import Decoder
from ...i18n import mark
from ...palette import RGB222, RGB444, Palette
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import Job
from ..base.family import Family
from . import actions, packets
from .batches import BATCH, Batches
from .commands import COMMANDS, REPLIES
from .emulator import StnEmulator
from .exchange import send_packet


class Stn3224(Family):
    title = mark("STN3224-4KP")
    default_size = 320, 240
    commands, replies = COMMANDS, REPLIES
    palette = RGB222
    colours = 0x3F, 0x00
    bauds = 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200
    text_actions, graphics_actions, display_actions = actions.TEXT, actions.GRAPHICS, actions.DISPLAY
    recordings = Batches()
    download_note = mark(
        "The STN3224-4KP's download commands are not published, so use the vendor's MAN4K32 for a real "
        "terminal; the emulator takes numbered pictures and batch files from its flash folder."
    )

    @property
    def screen_palette(self) -> Palette:
        return RGB444

    pacing = mark("The terminal acknowledges each packet; wait for that before the next.")
    safe_gap = 0.25

    def wrap(self, body: bytes) -> bytes:
        return packets.wrap(body)

    def encode_reply(self, message: Message) -> bytes:
        return message.body

    def decoder(self) -> Decoder:
        return packets.PacketDecoder()

    def reply_decoder(self) -> Decoder:
        return packets.ReplyDecoder()

    def emulator(self, flash: Flash) -> Emulator:
        return StnEmulator(self, flash)

    def transmit(self, data: bytes) -> Job[None]:
        for frame in packets.split(data):
            yield from send_packet(frame)

    def classify(self, name: str) -> tuple[Kind, int] | None:
        kind = PICTURE if is_picture_name(name) else BATCH if name.lower().endswith(BATCH.suffix) else None
        number = leading_number(name)
        return (kind, number) if kind and number is not None else None


FAMILY = Stn3224

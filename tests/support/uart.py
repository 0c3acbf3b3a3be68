"""A UART receiver that looks at the wire 16 times a bit, as chips do. It shares no code with the product."""


def receive(data, sent_at=115200, read_at=115200, inverted=False, idle_bits=0, phase=0.3):
    """What arrives of one burst of 8N1 bytes."""
    wire = "1" * 3 + "".join("0" + f"{byte:08b}"[::-1] + "1" * (1 + idle_bits) for byte in data)

    def is_high(tick):
        place = int((tick + phase) / 16 / read_at * sent_at)
        return (place >= len(wire) or wire[place] == "1") != inverted

    received, tick = bytearray(), 1
    while tick < len(wire) * 16 * read_at / sent_at:
        if is_high(tick - 1) and not is_high(tick) and not is_high(tick + 7):
            received.append(sum(is_high(tick + 7 + 16 * (bit + 1)) << bit for bit in range(8)))
            tick += 7 + 16 * 9
        tick += 1
    return bytes(received)

/* A sketch for the demo oven's screen. It sees the board only through the functions in board.h. */

#include <string.h>

#include "board.h"

enum { PAGE = 0x0084, TEMPERATURE = 0x1000, SET_POINT = 0x1001, STATUS = 0x1010, START = 0x1020 };
enum { WRITE = 0x82, UPLOAD = 0x83 };

static int temperature = 200, set_point = 1800; /* in tenths of a degree */
static int heating;
static unsigned long last_step;

static void write_variable(uint16_t address, const void *data, uint8_t size)
{
    const uint8_t head[] = {0x5A, 0xA5, size + 3, WRITE, address >> 8, address & 0xFF};
    serial_write(head, sizeof head);
    serial_write(data, size);
}

static void write_word(uint16_t address, int value)
{
    const uint8_t word[] = {value >> 8, value & 0xFF};
    write_variable(address, word, sizeof word);
}

static void write_status(const char *text)
{
    uint8_t data[24];
    size_t length = strlen(text);
    memset(data, 0xFF, sizeof data); /* FF FF ends a text */
    memcpy(data, text, length);
    write_variable(STATUS, data, (length + 3) & ~1u);
}

static void on_upload(uint16_t address, int value)
{
    if (address == SET_POINT) {
        set_point = value;
    } else if (address == START) {
        heating = 1;
        write_status("Heating");
    }
}

/* Takes one byte of a frame: 5A A5, a length, and that many bytes. */
static void receive(uint8_t byte)
{
    static uint8_t frame[3 + 255];
    static int count;
    frame[count++] = byte;
    if ((count == 1 && byte != 0x5A) || (count == 2 && byte != 0xA5)) {
        count = 0;
    } else if (count > 2 && count == 3 + frame[2]) {
        if (count >= 9 && frame[3] == UPLOAD)
            on_upload(frame[4] << 8 | frame[5], frame[7] << 8 | frame[8]);
        count = 0;
    }
}

void setup(void)
{
    const uint8_t first_page[] = {0x5A, 0x01, 0, 0};
    serial_begin(115200);
    write_variable(PAGE, first_page, sizeof first_page);
    write_word(TEMPERATURE, temperature);
    write_word(SET_POINT, set_point);
    write_status("Idle");
}

void loop(void)
{
    while (serial_available())
        receive(serial_read());
    if (heating && millis() - last_step >= 20) {
        last_step = millis();
        temperature = temperature + 50 < set_point ? temperature + 50 : set_point;
        write_word(TEMPERATURE, temperature);
        if (temperature == set_point) {
            heating = 0;
            write_status("Ready");
        }
    }
}

/* The board on a Linux or macOS computer. Its serial port is the pty that the first argument names. */

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "board.h"

static int port;

void serial_begin(long baud)
{
    struct termios settings;
    tcgetattr(port, &settings);
    cfsetspeed(&settings, baud == 9600 ? B9600 : B115200); /* add your own rate here */
    tcsetattr(port, TCSANOW, &settings);
}

int serial_available(void)
{
    struct pollfd waiting = {port, POLLIN, 0};
    return poll(&waiting, 1, 1) > 0;
}

int serial_read(void)
{
    uint8_t byte;
    if (read(port, &byte, 1) != 1)
        exit(0); /* the screen has gone */
    return byte;
}

void serial_write(const void *data, size_t size)
{
    if (write(port, data, size) < 0)
        exit(0);
}

unsigned long millis(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000ul + now.tv_nsec / 1000000;
}

int main(int count, char **arguments)
{
    if (count != 2 || (port = open(arguments[1], O_RDWR | O_NOCTTY)) < 0)
        return 1;
    for (setup();;)
        loop();
}

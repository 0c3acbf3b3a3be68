/* On an Arduino these are Serial.begin, Serial.available, Serial.read, Serial.write and millis. */

#include <stddef.h>
#include <stdint.h>

void serial_begin(long baud);
int serial_available(void);
int serial_read(void);
void serial_write(const void *data, size_t size);
unsigned long millis(void);

void setup(void);
void loop(void);

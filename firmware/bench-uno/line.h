/* Lines of camwright's protocol on the serial port: `#tag WORD ARGUMENT...*CRC`. */
#ifndef LINE_H
#define LINE_H

#include <stdbool.h>
#include <stdint.h>

#define BYTES_PER_LINE 32

typedef enum { LINE_INCOMPLETE, LINE_GOOD, LINE_BAD } line_status;

void line_start(void);

/* Takes in what has arrived. After LINE_GOOD, line_word gives the words; after either end, a reply must follow. */
line_status line_poll(void);

/* The next word in upper case, or an empty one. */
const char *line_word(void);

/* A reply is words, which get the request's tag before them, and then its end. */
void reply_word(const char *text);
void reply_word_P(const char *text);
void reply_unsigned(uint32_t value);
void reply_signed(int32_t value);
void reply_hex(const uint8_t *bytes, uint8_t count);
void reply_end(void);

#endif

/* Reads records of a length, a table, a count and that many phases; writes the status and each setpoint. */
#include <stdio.h>
#include <stdlib.h>

#include "cam.h"

static int read_word(uint32_t *word) { return fread(word, sizeof *word, 1, stdin) == 1; }

static void write_word(int32_t word) { fwrite(&word, sizeof word, 1, stdout); }

/* With an argument: the phases of an encoder of that many counts, two turns forwards and four back. */
static void turn_encoder(uint32_t counts) {
  cam_encoder encoder;
  uint32_t step;
  cam_encoder_start(&encoder, counts);
  for (step = 0; step < 6 * counts; step++) {
    (step < 2 * counts ? cam_encoder_forward : cam_encoder_back)(&encoder);
    fwrite(&encoder.phase, sizeof encoder.phase, 1, stdout);
  }
}

int main(int count, char **arguments) {
  uint32_t length, phases, phase;
  if (count > 1) turn_encoder((uint32_t)atol(arguments[1]));
  while (read_word(&length)) {
    /* Exactly as long as the table, so that the sanitizer sees any read past it. */
    uint8_t *table = malloc(length);
    cam_player player;
    if (fread(table, 1, length, stdin) != length || !read_word(&phases)) return 1;
    write_word((int32_t)cam_open(&player, table, length));
    while (phases-- > 0 && read_word(&phase)) write_word(cam_setpoint(&player, phase));
    free(table);
  }
  return 0;
}

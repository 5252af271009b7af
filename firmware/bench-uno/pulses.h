/* Step pulses, the encoder and the stop input, 32 times a millisecond. */
#ifndef PULSES_H
#define PULSES_H

#include <stdbool.h>

#include "board.h"

#define TICKS_PER_SEGMENT 32

/* What to do in one millisecond. */
typedef struct {
  uint8_t steps[AXES]; /* fewer than TICKS_PER_SEGMENT */
  uint8_t directions;  /* as on port D */
  bool enabled;
  bool starts_cycle; /* at its end */
} segment;

/* Shared with the interrupt. */
typedef struct {
  segment next;          /* taken at the next millisecond, which leaves no steps in it */
  uint8_t made[AXES];    /* steps given in the last whole millisecond */
  uint8_t encoder;       /* counts, modulo 256 */
  bool encoder_skipped;  /* both channels changed between two looks */
  bool stopped_by_input; /* stays set, and keeps the drivers disabled, until it is cleared */
} pulse_state;

extern volatile pulse_state pulses;

/* Sets the pins, with the drivers disabled, and starts both timers. TIMER2_COMPA_vect then comes once in each segment. */
void pulses_start(void);

#endif

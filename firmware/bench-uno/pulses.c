#include "pulses.h"

#include <avr/interrupt.h>

#define CYCLES_PER_TICK (F_CPU / 1000 / TICKS_PER_SEGMENT)
/* The next segment is planned from a quarter of this one on: as late as is safe, so that the encoder's lag is short. */
#define TIMER2_STEPS 250
#define PLAN_AT (TIMER2_STEPS / 4)

volatile pulse_state pulses;

static uint8_t steps[AXES], error[AXES], made[AXES];
static uint8_t directions, due, ticks_left = TICKS_PER_SEGMENT;
static bool starts_cycle;
static uint8_t encoder_state;

/* 0 to 3, rising as the master runs forwards. */
static inline __attribute__((always_inline)) uint8_t read_encoder(void) {
  const uint8_t pins = PINC & ENCODER_PINS;
  return pins & 2 ? pins ^ 1 : pins;
}

void pulses_start(void) {
  PORTB = DISABLE_PIN | STOP_PIN;
  DDRB = DISABLE_PIN | CYCLE_PIN;
  DDRD = STEP_PINS | DIRECTION_PINS;
  PORTC = ENCODER_PINS;

  /* Both timers count the same clock, so they stay in step. */
  TCCR2A = 1 << WGM21;
  OCR2A = TIMER2_STEPS - 1;
  OCR1A = CYCLES_PER_TICK - 1;
  TCNT2 = TIMER2_STEPS - PLAN_AT;
  TIMSK1 = 1 << OCIE1A;
  TIMSK2 = 1 << OCIE2A;
  TCCR1B = 1 << WGM12 | 1 << CS10;
  TCCR2B = 1 << CS22;
}

static inline __attribute__((always_inline)) void load_axis(uint8_t axis) {
  pulses.made[axis] = made[axis];
  made[axis] = 0;
  steps[axis] = pulses.next.steps[axis];
  pulses.next.steps[axis] = 0;
  /* Half a step and half a tick ahead, so that the pulses straddle the straight line. */
  error[axis] = (uint8_t)(TICKS_PER_SEGMENT + steps[axis]) >> 1;
}

/* Bresenham's line: gives the axis's step pin if a step is due at the next tick. */
static inline __attribute__((always_inline)) uint8_t advance_axis(uint8_t axis) {
  error[axis] += steps[axis];
  if (error[axis] < TICKS_PER_SEGMENT) return 0;
  error[axis] -= TICKS_PER_SEGMENT;
  made[axis]++;
  return STEP_PIN(axis);
}

ISR(TIMER1_COMPA_vect) {
  /* Pulses rise first, so that they do not jitter, and fall last, which makes them some microseconds long. */
  if (PINB & STOP_PIN && !(PORTB & DISABLE_PIN)) pulses.stopped_by_input = true;
  if (pulses.stopped_by_input) PORTB |= DISABLE_PIN;
  else PORTD |= due;

  const uint8_t state = read_encoder();
  const uint8_t change = (uint8_t)(state - encoder_state) & 3;
  encoder_state = state;
  if (change == 2) pulses.encoder_skipped = true;
  else if (change != 0) pulses.encoder += 2 - change;

  if (--ticks_left == 0) {
    ticks_left = TICKS_PER_SEGMENT;
    if (starts_cycle) PORTB ^= CYCLE_PIN;
    if (pulses.next.enabled && !pulses.stopped_by_input) PORTB &= ~DISABLE_PIN;
    else PORTB |= DISABLE_PIN;
    starts_cycle = pulses.next.starts_cycle;
    pulses.next.starts_cycle = false;
    directions = pulses.next.directions;
    load_axis(0);
    load_axis(1);
    load_axis(2);
  }
  due = advance_axis(0) | advance_axis(1) | advance_axis(2);

  /* A direction changes only now: after this pulse, and a whole tick before the next. */
  PORTD &= ~STEP_PINS;
  PORTD = (PORTD & ~DIRECTION_PINS) | directions;
}

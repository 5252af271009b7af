/* The Uno's pins. Step, direction and enable are where the common CNC shield has them. */
#ifndef BOARD_H
#define BOARD_H

#include <avr/io.h>

#define AXES 3

/* Port D: step on D2 to D4, direction on D5 to D7, high for positive counts. */
#define STEP_PIN(axis) (1 << (2 + (axis)))
#define DIRECTION_PIN(axis) (1 << (5 + (axis)))
#define STEP_PINS 0x1C
#define DIRECTION_PINS 0xE0

/* Port B: D8 is low while the drivers are enabled. D9 must be held low by a closed stop switch, so that a broken wire
 * stops too. D13 changes at every cycle start. */
#define DISABLE_PIN (1 << 0)
#define STOP_PIN (1 << 1)
#define CYCLE_PIN (1 << 5)

/* Port C: encoder A on A0 and B on A1. A leads B when the master runs forwards. */
#define ENCODER_PINS 0x03

#endif

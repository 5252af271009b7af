/* The master, and the steps that follow it. */
#ifndef MOTION_H
#define MOTION_H

#include <stdbool.h>

#include "board.h"
#include "refusal.h"

/* Why the last run ended. From END_STOP_INPUT on, steps were lost, and the axes must be homed. */
typedef enum { END_NONE, END_DONE, END_COMMAND, END_HOST_SILENT, END_STOP_INPUT, END_STEP_RATE, END_ENCODER } ending;

typedef struct {
  int32_t cycle;
  uint32_t phase;
} master_position;

/* The master, and the steps that had been given, at the end of one and the same millisecond. */
typedef struct {
  bool running;
  ending why;
  master_position master;
  int32_t counts[AXES];
} motion_report;

#define FOREVER INT32_MAX

/* Turns the internal master until it reaches the start of `last_cycle`. */
refusal motion_run(uint32_t milli_rpm, int32_t last_cycle);
/* Follows the encoder, which will turn no faster than `milli_rpm`. */
refusal motion_follow(uint32_t milli_rpm, uint32_t counts_per_cycle);
void motion_stop(void);

/* Declares that the axes stand at master 0. Only while stopped. */
void motion_home(void);
/* The host is still there. */
void motion_keep_alive(void);
bool motion_is_running(void);
motion_report motion_position(void);

#endif

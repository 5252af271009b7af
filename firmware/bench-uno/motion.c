/*
 * Once a millisecond the master moves on, each table gives its setpoint, and the differences become the next segment of
 * pulses. The internal master ramps in RAMP_LEVELS equal steps: in its k-th millisecond it advances by
 * min(k * ceil(speed / RAMP_LEVELS), speed) phases.
 */
#include "motion.h"

#include <avr/interrupt.h>
#include <stdlib.h>
#include <util/atomic.h>

#include "pulses.h"
#include "tables.h"

#define MOST_STEPS_PER_MS 20
#define FASTEST_MILLI_RPM 600000UL
#define RAMP_LEVELS 512
#define HOST_SILENCE_MS 1000
#define RATE_PROBES 512
#define FEWEST_ENCODER_COUNTS 16
#define HALF_CYCLE 0x80000000UL

/* DRAINING lets the last segments play out before the drivers are disabled. */
typedef enum { STOPPED, MASTER, FOLLOWER, DRAINING } mode;

static volatile mode state;
static volatile ending why;
static volatile uint16_t silent_ms;

static uint32_t speed, ramp; /* phases per millisecond, and that per millisecond */
static uint16_t level;
static uint64_t braking;   /* phases that it takes to come down from this level */
static uint64_t remaining; /* to the end of the run */
static uint8_t draining_ms;

static cam_encoder encoder;
static uint8_t encoder_seen;

/* A segment is planned, then plays, then is reported. */
static master_position planned, playing, played;
static uint8_t planned_directions, playing_directions;
static int32_t setpoints[AXES], counts[AXES];

static void end_run(ending cause) {
  if (why == END_NONE || cause >= END_STOP_INPUT) why = cause;
  draining_ms = 2;
  state = DRAINING;
}

static uint32_t speed_at(uint16_t at_level) {
  const uint32_t ramped = at_level * ramp;
  return ramped < speed ? ramped : speed;
}

static uint32_t advance_master(void) {
  if (why == END_NONE && ++silent_ms > HOST_SILENCE_MS) why = END_HOST_SILENT;
  const bool stopping = why != END_NONE;
  if (!stopping && level < RAMP_LEVELS && (level == 0 || remaining >= braking + speed_at(level + 1))) {
    braking += speed_at(++level);
  } else if (stopping ? level > 0 : level > 1 && remaining < braking) {
    braking -= speed_at(level--);
  }
  const uint32_t advance = remaining < speed_at(level) ? (uint32_t)remaining : speed_at(level);
  remaining -= advance;
  if (remaining == 0 || level == 0) end_run(END_DONE);
  return advance;
}

static uint32_t advance_encoder(void) {
  const uint32_t before = encoder.phase;
  const uint8_t now = pulses.encoder;
  for (; (int8_t)(now - encoder_seen) > 0; encoder_seen++) cam_encoder_forward(&encoder);
  for (; now != encoder_seen; encoder_seen--) cam_encoder_back(&encoder);
  if (pulses.encoder_skipped) end_run(END_ENCODER);
  else if (why != END_NONE) end_run(why);
  return encoder.phase - before;
}

static void plan(uint32_t advance) {
  segment next = {.directions = planned_directions, .enabled = true};
  const uint32_t phase = planned.phase + advance;
  next.starts_cycle = advance < HALF_CYCLE ? phase < planned.phase : phase > planned.phase;
  for (uint8_t axis = 0; axis < active.axes; axis++) {
    const int32_t setpoint = cam_setpoint(&active.players[axis], phase);
    const int32_t steps = (int32_t)((uint32_t)setpoint - (uint32_t)setpoints[axis]);
    if (steps >= TICKS_PER_SEGMENT || steps <= -TICKS_PER_SEGMENT) {
      end_run(END_STEP_RATE);
      return;
    }
    setpoints[axis] = setpoint;
    next.steps[axis] = abs((int8_t)steps);
    if (steps > 0) next.directions |= DIRECTION_PIN(axis);
    if (steps < 0) next.directions &= ~DIRECTION_PIN(axis);
  }
  if (next.starts_cycle) planned.cycle += advance < HALF_CYCLE ? 1 : -1;
  planned.phase = phase;
  planned_directions = next.directions;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { pulses.next = next; }
}

/* Pulses and serial bytes interrupt this, and it interrupts the commands. */
ISR(TIMER2_COMPA_vect, ISR_NOBLOCK) {
  if (state == STOPPED) return;
  for (uint8_t axis = 0; axis < AXES; axis++) {
    const int16_t made = playing_directions & DIRECTION_PIN(axis) ? pulses.made[axis] : -pulses.made[axis];
    counts[axis] = (int32_t)((uint32_t)counts[axis] + (uint32_t)(int32_t)made);
  }
  played = playing;
  playing = planned;
  playing_directions = planned_directions;

  if (pulses.stopped_by_input && why != END_STOP_INPUT) end_run(END_STOP_INPUT);
  if (state == MASTER) plan(advance_master());
  else if (state == FOLLOWER) plan(advance_encoder());
  else if (--draining_ms == 0) state = STOPPED;
  else pulses.next.enabled = false;
}

static bool exceeds(int32_t from, int32_t to, uint32_t milliseconds) {
  const uint32_t travel = (uint32_t)to - (uint32_t)from;
  /* Rounding can add a step. */
  return (travel < HALF_CYCLE ? travel : -travel) > MOST_STEPS_PER_MS * milliseconds + 1;
}

/* Looks at one millisecond at each probe, and at the mean between probes, where a short move could hide. */
static bool too_fast(uint32_t phases_per_ms) {
  const uint32_t spacing = HALF_CYCLE / (RATE_PROBES / 2);
  for (uint8_t axis = 0; axis < active.axes; axis++) {
    cam_player player = active.players[axis];
    cam_rewind(&player);
    int32_t before = cam_setpoint(&player, 0);
    for (uint16_t probe = 1; probe <= RATE_PROBES; probe++) {
      const int32_t here = cam_setpoint(&player, probe * spacing);
      if (exceeds(before, here, spacing / phases_per_ms + 1)) return true;
      if (exceeds(here, cam_setpoint(&player, probe * spacing + phases_per_ms), 1)) return true;
      before = here;
    }
  }
  return false;
}

static uint32_t phases_per_ms(uint32_t milli_rpm) { return (((uint64_t)milli_rpm << 32) + 30000000) / 60000000; }

/* `jump` is how far the master can move at once, on top of its speed. */
static refusal prepare(uint32_t milli_rpm, uint32_t jump) {
  if (milli_rpm == 0 || milli_rpm > FASTEST_MILLI_RPM) return REFUSED_RANGE;
  if (state != STOPPED) return REFUSED_RUNNING;
  if (active.axes == 0) return REFUSED_TABLE;
  if (PINB & STOP_PIN || why >= END_STOP_INPUT) return REFUSED_STOP;
  if (too_fast(phases_per_ms(milli_rpm) + jump)) return REFUSED_SPEED;
  speed = phases_per_ms(milli_rpm);
  why = END_NONE;
  silent_ms = 0;
  return ACCEPTED;
}

refusal motion_run(uint32_t milli_rpm, int32_t last_cycle) {
  /* A command that is sent again, because its reply was lost, changes nothing. */
  if (state == MASTER && why == END_NONE && speed == phases_per_ms(milli_rpm)) return ACCEPTED;
  if (state == STOPPED && why == END_DONE && planned.cycle >= last_cycle) return ACCEPTED;
  const refusal refused = prepare(milli_rpm, 0);
  if (refused || planned.cycle >= last_cycle) return refused;
  ramp = (speed + RAMP_LEVELS - 1) / RAMP_LEVELS;
  level = 0;
  braking = 0;
  remaining = ((uint64_t)((int64_t)last_cycle - planned.cycle) << 32) - planned.phase;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { state = MASTER; }
  return ACCEPTED;
}

refusal motion_follow(uint32_t milli_rpm, uint32_t counts_per_cycle) {
  if (state == FOLLOWER && encoder.counts_per_cycle == counts_per_cycle) return ACCEPTED;
  if (counts_per_cycle < FEWEST_ENCODER_COUNTS || counts_per_cycle > HALF_CYCLE) return REFUSED_RANGE;
  /* The encoder is looked at once a tick, and a quarter is kept in hand for uneven edges. */
  if ((uint64_t)milli_rpm * counts_per_cycle > 60000000ULL * TICKS_PER_SEGMENT * 3 / 4) return REFUSED_SPEED;
  const refusal refused = prepare(milli_rpm, UINT32_MAX / counts_per_cycle);
  if (refused) return refused;
  cam_encoder_start(&encoder, counts_per_cycle);
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    encoder_seen = pulses.encoder;
    pulses.encoder_skipped = false;
    state = FOLLOWER;
  }
  return ACCEPTED;
}

void motion_stop(void) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    if (state != STOPPED && why == END_NONE) why = END_COMMAND;
  }
}

void motion_home(void) {
  planned = playing = played = (master_position){0, 0};
  for (uint8_t axis = 0; axis < AXES; axis++) counts[axis] = 0;
  for (uint8_t axis = 0; axis < active.axes; axis++) {
    cam_rewind(&active.players[axis]);
    counts[axis] = setpoints[axis] = cam_setpoint(&active.players[axis], 0);
  }
  pulses.stopped_by_input = false;
  why = END_NONE;
}

void motion_keep_alive(void) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { silent_ms = 0; }
}

bool motion_is_running(void) { return state != STOPPED; }

motion_report motion_position(void) {
  motion_report report;
  /* Only the planner is held off, so that no pulse is late. */
  TIMSK2 = 0;
  __asm__ volatile("" ::: "memory");
  report = (motion_report){state != STOPPED, why, played, {counts[0], counts[1], counts[2]}};
  __asm__ volatile("" ::: "memory");
  TIMSK2 = 1 << OCIE2A;
  return report;
}

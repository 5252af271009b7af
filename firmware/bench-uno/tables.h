/* The staged tables, the active ones, and their copy in EEPROM. */
#ifndef TABLES_H
#define TABLES_H

#include <stdbool.h>

#include "board.h"
#include "cam.h"
#include "refusal.h"

#define CAPACITY 508

typedef struct {
  uint8_t image[CAPACITY];
  uint16_t length;
  uint32_t digest;
  uint8_t axes;
  cam_player players[AXES];
} table_set;

extern uint8_t staging[CAPACITY];
extern table_set active;

/* Makes the first `length` staged bytes active, if they are whole tables with this digest. */
refusal tables_commit(uint32_t length, uint32_t digest);

/* Takes what was last saved, or nothing. */
void tables_load(void);
refusal tables_save(void);
bool tables_are_saved(void);

#endif

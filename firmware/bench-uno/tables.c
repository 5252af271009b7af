/*
 * The EEPROM holds two slots and a byte whose lowest bit selects one. A save fills the other slot and then changes that
 * byte, so wherever the power fails, the selected slot is whole: the old set or the new.
 */
#include "tables.h"

#include <avr/eeprom.h>
#include <string.h>

#define SLOT_BYTES (2 + CAPACITY)
#define SELECTOR ((uint8_t *)(2 * SLOT_BYTES))

uint8_t staging[CAPACITY];
table_set active;

/* Opens a player on each table of an image. Gives their number, or more than AXES if the image is no set. */
static uint8_t open_set(const uint8_t *image, uint16_t length, cam_player *players, uint32_t *digest) {
  uint8_t axes = 0;
  *digest = 0;
  while (length > 0) {
    const size_t own = cam_length(image, length);
    if (axes == AXES || cam_open(&players[axes], image, own) != CAM_OK) return AXES + 1;
    *digest += cam_checksum(image, own);
    image += own;
    length -= own;
    axes++;
  }
  return axes;
}

static bool staged_set_is_whole(uint16_t length, uint32_t *digest) {
  cam_player trial[AXES];
  return open_set(staging, length, trial, digest) <= AXES;
}

static void activate(uint16_t length) {
  memcpy(active.image, staging, length);
  active.length = length;
  active.axes = open_set(active.image, length, active.players, &active.digest);
}

refusal tables_commit(uint32_t length, uint32_t digest) {
  uint32_t found;
  if (length > CAPACITY) return REFUSED_RANGE;
  if (!staged_set_is_whole(length, &found) || found != digest) return REFUSED_TABLE;
  activate(length);
  return ACCEPTED;
}

static uint8_t selected_slot(void) { return eeprom_read_byte(SELECTOR) & 1; }

static uint8_t *slot_address(uint8_t slot) { return (uint8_t *)(slot * SLOT_BYTES); }

/* An erased EEPROM reads all ones, which is no set. */
static uint16_t slot_length(uint8_t slot) {
  const uint16_t length = eeprom_read_word((const uint16_t *)slot_address(slot));
  return length <= CAPACITY ? length : 0;
}

static bool slot_holds_active(uint8_t slot) {
  if (slot_length(slot) != active.length) return false;
  for (uint16_t index = 0; index < active.length; index++) {
    if (eeprom_read_byte(slot_address(slot) + 2 + index) != active.image[index]) return false;
  }
  return true;
}

void tables_load(void) {
  const uint16_t length = slot_length(selected_slot());
  uint32_t digest;
  eeprom_read_block(staging, slot_address(selected_slot()) + 2, length);
  /* The other slot is no fallback: an older cam could be the wrong one for the machine. */
  if (staged_set_is_whole(length, &digest)) activate(length);
}

bool tables_are_saved(void) { return slot_holds_active(selected_slot()); }

refusal tables_save(void) {
  const uint8_t spare = !selected_slot();
  if (tables_are_saved()) return ACCEPTED;
  eeprom_update_word((uint16_t *)slot_address(spare), active.length);
  eeprom_update_block(active.image, slot_address(spare) + 2, active.length);
  if (slot_holds_active(spare)) eeprom_update_byte(SELECTOR, spare);
  return tables_are_saved() ? ACCEPTED : REFUSED_TABLE;
}

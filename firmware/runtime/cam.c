#include "cam.h"

#include "cam_arithmetic.h"

/* Offsets in a table, and in one of its pieces. */
enum { VERSION = 4, KIND, DEGREE, NAME_LENGTH, PIECE_COUNT, LEAD = 10, FEED = 13, REMAINDER = 18, DIVISOR = 22, PIECES = 30 };
enum { SHIFT = 3, BASE, COEFFICIENTS = 9 };
enum { CHECKSUM_BYTES = 4, LONGEST_NAME = 64, LARGEST_SHIFT = 24 };

#define KNOTS_PER_CYCLE UINT32_C(0x1000000)
#define HALF_CYCLE UINT32_C(0x80000000)

static uint8_t piece_bytes(const uint8_t *table) { return (uint8_t)(11 + 3 * table[DEGREE]); }

static uint16_t piece_count(const uint8_t *table) {
  return (uint16_t)(table[PIECE_COUNT] | (uint16_t)table[PIECE_COUNT + 1] << 8);
}

static uint32_t crc32(const uint8_t *bytes, size_t length) {
  uint32_t crc = UINT32_MAX;
  while (length-- > 0) {
    uint8_t bit;
    crc ^= *bytes++;
    for (bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ UINT32_C(0xEDB88320) : crc >> 1;
  }
  return ~crc;
}

size_t cam_length(const uint8_t *bytes, size_t available) {
  uint32_t length;
  if (available < PIECES) return 0;
  length = (uint32_t)piece_count(bytes) * piece_bytes(bytes) + PIECES + bytes[NAME_LENGTH] + CHECKSUM_BYTES;
  return length <= available ? (size_t)length : 0;
}

uint32_t cam_checksum(const uint8_t *table, size_t length) { return cam_read32(table + length - CHECKSUM_BYTES); }

static int pieces_are_in_order(const uint8_t *table) {
  const uint8_t *piece = table + PIECES;
  uint16_t left = piece_count(table);
  if (cam_read24(piece) != 0) return 0;
  while (left-- > 0) {
    const uint32_t start = cam_read24(piece);
    const uint8_t shift = piece[SHIFT];
    uint32_t end = KNOTS_PER_CYCLE;
    piece += piece_bytes(table);
    if (left > 0) end = cam_read24(piece);
    if (end <= start || shift > LARGEST_SHIFT || end - start > KNOTS_PER_CYCLE >> shift) return 0;
  }
  return 1;
}

cam_status cam_open(cam_player *player, const uint8_t *table, size_t length) {
  size_t all_pieces, step;
  if (length < PIECES) return CAM_WRONG_LENGTH;
  if (table[0] != 'C' || table[1] != 'A' || table[2] != 'M' || table[3] != 'W') return CAM_NOT_A_TABLE;
  if (table[VERSION] != 1) return CAM_NEWER_VERSION;
  if (table[KIND] != 0) return CAM_NOT_POLYNOMIAL;
  if (table[DEGREE] < 3 || table[DEGREE] > 7 || table[NAME_LENGTH] > LONGEST_NAME) return CAM_MALFORMED;
  if (cam_length(table, length) != length) return CAM_WRONG_LENGTH;
  if (crc32(table, length - CHECKSUM_BYTES) != cam_checksum(table, length)) return CAM_WRONG_CHECKSUM;
  if (cam_read32(table + DIVISOR) > HALF_CYCLE || cam_read32(table + REMAINDER) >= cam_read32(table + DIVISOR)) {
    return CAM_MALFORMED;
  }
  if (piece_count(table) == 0 || !pieces_are_in_order(table)) return CAM_MALFORMED;

  player->degree = table[DEGREE];
  player->piece_bytes = piece_bytes(table);
  all_pieces = (size_t)piece_count(table) * player->piece_bytes;
  for (step = player->piece_bytes; step <= all_pieces >> 1;) step <<= 1;
  player->first_piece = table + PIECES;
  player->first_probe = player->first_piece + (all_pieces - step);
  player->second_step = step >> 1;
  player->feed_ticks = table[FEED];
  player->feed_counts = cam_read32(table + FEED + 1);
  player->remainder = cam_read32(table + REMAINDER);
  player->divisor = cam_read32(table + DIVISOR);
  player->lead = (uint32_t)cam_read24(table + LEAD) << 8;
  cam_rewind(player);
  return CAM_OK;
}

void cam_rewind(cam_player *player) {
  player->phase = player->lead;
  player->counts = 0;
  player->ticks = 0;
  player->carry = 0;
}

/* Adds the feed of one cycle, with its remainder. */
CAM_INLINE void pass_forwards(cam_player *player) {
  uint16_t ticks = (uint16_t)(player->ticks + player->feed_ticks);
  uint32_t carry = player->carry + player->remainder;
  if (carry >= player->divisor) {
    carry -= player->divisor;
    ticks++;
  }
  player->carry = carry;
  player->ticks = (uint8_t)ticks;
  player->counts += player->feed_counts + (uint32_t)(ticks >> 8);
}

CAM_INLINE void pass_backwards(cam_player *player) {
  uint16_t ticks = (uint16_t)(player->ticks - player->feed_ticks);
  uint32_t carry = player->carry - player->remainder;
  if (carry & HALF_CYCLE) {
    carry += player->divisor;
    ticks--;
  }
  player->carry = carry;
  player->ticks = (uint8_t)ticks;
  player->counts -= player->feed_counts + (uint32_t)(ticks >> 8 & 1);
}

/*
 * The last piece that starts at or before a knot. The first probe picks the first or the last power of two of the
 * pieces, so that the later ones need no test for the table's end.
 */
CAM_INLINE const uint8_t *find_piece(const cam_player *player, cam_u24 knot) {
  const uint8_t *piece = cam_read24(player->first_probe) <= knot ? player->first_probe : player->first_piece;
  size_t step;
  for (step = player->second_step; step >= player->piece_bytes; step >>= 1) {
    piece += step;
    if (cam_read24(piece) > knot) piece -= step;
  }
  return piece;
}

/* By fixed amounts, since a small processor shifts by a variable one bit at a time. */
CAM_INLINE uint32_t shifted(uint32_t value, uint8_t shift) {
  if (shift & 16) value <<= 16;
  if (shift & 8) value <<= 8;
  if (shift & 4) value = cam_doubled(cam_doubled(cam_doubled(cam_doubled(value))));
  if (shift & 2) value = cam_doubled(cam_doubled(value));
  return shift & 1 ? cam_doubled(value) : value;
}

int32_t cam_setpoint(cam_player *player, uint32_t phase) {
  const uint8_t *piece;
  uint32_t sum;
  uint16_t ticks;

  phase += player->lead;
  /* The master went the shorter way from the last phase, and wrapped if that way crosses 0. */
  if ((phase - player->phase) & HALF_CYCLE) {
    if (phase > player->phase) pass_backwards(player);
  } else if (phase < player->phase) {
    pass_forwards(player);
  }
  player->phase = phase;

  piece = find_piece(player, cam_top24(phase));
  phase = shifted(phase - cam_times256(cam_read24(piece)), piece[SHIFT]);
  sum = cam_horner(piece + COEFFICIENTS, player->degree, cam_top24(phase));

  ticks = (uint16_t)((uint8_t)sum + piece[BASE] + player->ticks + 128);
  /* With its top bit flipped the sum is unsigned, and 2^23 counts too high. */
  sum = (uint32_t)cam_top24(sum ^ HALF_CYCLE) - (HALF_CYCLE >> 8);
  sum += cam_read32(piece + BASE + 1);
  sum += player->counts;
  sum += (uint32_t)(ticks >> 8);
  return sum < HALF_CYCLE ? (int32_t)sum : -(int32_t)~sum - 1;
}

void cam_encoder_start(cam_encoder *encoder, uint32_t counts_per_cycle) {
  uint32_t quotient = 0, remainder = 1;
  uint8_t bit;
  /* 2^32 over the counts, by long division. */
  for (bit = 0; bit < 32; bit++) {
    quotient <<= 1;
    remainder <<= 1;
    if (remainder >= counts_per_cycle) {
      remainder -= counts_per_cycle;
      quotient++;
    }
  }
  encoder->phase = 0;
  encoder->counts_per_cycle = counts_per_cycle;
  encoder->quotient = quotient;
  encoder->remainder = remainder;
  encoder->carry = counts_per_cycle >> 1; /* so that the phase is rounded to the nearest */
}

void cam_encoder_forward(cam_encoder *encoder) {
  encoder->phase += encoder->quotient;
  encoder->carry += encoder->remainder;
  if (encoder->carry >= encoder->counts_per_cycle) {
    encoder->carry -= encoder->counts_per_cycle;
    encoder->phase++;
  }
}

void cam_encoder_back(cam_encoder *encoder) {
  encoder->phase -= encoder->quotient;
  if (encoder->carry < encoder->remainder) {
    encoder->carry += encoder->counts_per_cycle;
    encoder->phase--;
  }
  encoder->carry -= encoder->remainder;
}

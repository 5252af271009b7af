/*
 * Lets the emulator call the runtime. The caller puts a table or a phase at fixed addresses and a request in GPIOR0,
 * which goes back to 0 when it is done. GPIOR1 is 1 for exactly as long as the call for a setpoint takes.
 */
#include <avr/io.h>

#include "cam.h"

#define ARGUMENT (*(volatile uint32_t *)0x140)
#define TABLE ((const uint8_t *)0x144)

enum { OPEN = 1, SETPOINT };

int main(void) {
  cam_player player;
  for (;;) {
    const uint8_t request = GPIOR0;
    const uint32_t argument = ARGUMENT;
    if (request == OPEN) {
      ARGUMENT = cam_open(&player, TABLE, argument);
    } else if (request == SETPOINT) {
      GPIOR1 = 1;
      const int32_t setpoint = cam_setpoint(&player, argument);
      GPIOR1 = 0;
      ARGUMENT = setpoint;
    }
    if (request) GPIOR0 = 0;
  }
}

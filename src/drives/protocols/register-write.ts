import type { ModbusClient } from "../../link/modbus-client.js";
import { hex } from "../../text/format.js";
import type { Write } from "../drive.js";

export function registerWrite(
  client: ModbusClient,
  address: number,
  words: readonly number[],
  timeout?: number,
): Write {
  return {
    text: `write at ${address} (0x${hex(address, 4)}): ${words.map((word) => hex(word, 4)).join(" ")}`,
    run: () => client.write(address, words, { timeout }),
  };
}

// A device with exactly the registers that a `modbus-block` profile maps, and no others.
import { type Register, type RegisterMap, toWords } from "../drives/register-map.js";
import { tabulate } from "../math/lists.js";
import type { DeviceOptions, Exception, Registers } from "./device.js";

/** The counts per turn that a scaling register holds unless told otherwise. */
const USUAL_COUNTS = 131_072;

export class BlockDrive implements Registers {
  readonly words = new Map<number, number>();
  saves = 0;
  /** The second registers of 32-bit values. */
  private readonly halves = new Set<number>();
  private readonly writable = new Set<number>();

  constructor(
    private readonly map: RegisterMap,
    { running, countsPerTurn = USUAL_COUNTS }: DeviceOptions = {},
  ) {
    const { table, state, scaling, wordOrder } = map;
    const add = ({ address, width }: Register, value: number, writable: boolean): void => {
      for (const [index, word] of toWords(value, width, wordOrder).entries()) {
        this.words.set(address + index, word);
        if (writable) this.writable.add(address + index);
        if (index === 1) this.halves.add(address + index);
      }
    };
    const points = tabulate(table.mostPoints, (index) => ({
      address: table.address + index * table.width,
      width: table.width,
    }));
    for (const register of [...points, ...map.before, ...map.settings, ...map.after, ...map.save])
      add(register, 0, true);
    if (state) add(state, running === undefined ? state.stopped : state.stopped ^ state.mask, false);
    if (scaling) add(scaling, countsPerTurn % 2 ** (16 * scaling.width), false);
  }

  private splitsValue(address: number, count: number): boolean {
    return this.halves.has(address) || this.halves.has(address + count);
  }

  read(address: number, count: number): readonly number[] | Exception {
    const words = tabulate(count, (index) => this.words.get(address + index));
    return words.every((word) => word !== undefined) && !this.splitsValue(address, count) ? words : "address";
  }

  write(address: number, words: readonly number[]): Exception | undefined {
    if (words.some((_, index) => !this.writable.has(address + index)) || this.splitsValue(address, words.length))
      return "address";
    const { state, save } = this.map;
    if (state && ((this.words.get(state.address) ?? 0) & state.mask) !== state.stopped) return "failure";
    for (const [index, word] of words.entries()) this.words.set(address + index, word);
    if (address === save.at(-1)?.address) this.saves++;
    return undefined;
  }
}

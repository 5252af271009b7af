// The cam parameters of a Delta ASDA-A2, as strict as its manual.
import type { Profile } from "../drives/profile.js";
import {
  ENCODER_COUNTS,
  P,
  type Parameter,
  PR_MODE,
  SAVE_SEQUENCE,
  SERVO_ON,
  SHORTEST_PERIOD,
  UNIT_SCALE,
} from "../drives/protocols/delta-parameters.js";
import { fromWords, toWords } from "../drives/register-map.js";
import { fraction } from "../math/fraction.js";
import { chunks } from "../math/lists.js";
import type { DeviceOptions, Exception, Registers } from "./device.js";

const FACTORY_RESET = 10;
const READ_ONLY: readonly Parameter[] = [P.firmware, P.status, P.arraySize];
const WINDOWS: readonly Parameter[] = [P.window1, P.window2];

export class DeltaDrive implements Registers {
  readonly array: Int32Array;
  readonly values = new Map<Parameter, number>();
  saves = 0;
  private readonly ranges: Map<Parameter, readonly [number, number]>;

  constructor(
    private readonly table: Profile<"delta-a2">["table"],
    { running, countsPerTurn }: DeviceOptions = {},
  ) {
    this.array = new Int32Array(table.array);
    this.ranges = new Map<Parameter, readonly [number, number]>([
      [P.pointer, [0, table.array - 1]],
      [P.first, [0, table.array - 1]],
      [P.intervals, [table["min-intervals"], table.intervals]],
      [P.tablesPerPeriod, [1, 32_767]],
      [P.period, [SHORTEST_PERIOD, 2 ** 30 - 1]],
      [P.gearNumerator, [1, 2 ** 29 - 1]],
      [P.gearDenominator, [1, 2 ** 31 - 1]],
    ]);
    this.reset();
    if (running !== undefined) this.values.set(P.camControl, 1).set(P.status, SERVO_ON);
    const gear = countsPerTurn && fraction(ENCODER_COUNTS, countsPerTurn);
    if (gear) this.values.set(P.gearNumerator, Number(gear.numerator)).set(P.gearDenominator, Number(gear.denominator));
  }

  private reset(): void {
    for (const parameter of Object.values(P)) this.values.set(parameter, 0);
    this.values.set(P.firmware, 1045).set(P.mode, PR_MODE).set(P.gearNumerator, 128).set(P.gearDenominator, 10);
    this.values.set(P.arraySize, this.table.array).set(P.scale, UNIT_SCALE).set(P.first, 100).set(P.intervals, 5);
    this.values.set(P.tablesPerPeriod, 1).set(P.period, 3600);
    this.array.fill(0);
  }

  private value(parameter: Parameter): number {
    return this.values.get(parameter) ?? 0;
  }

  /** The parameters that a request covers. Half of a 32-bit one is no request. */
  private covered(address: number, count: number): Parameter[] | undefined {
    const parameters: Parameter[] = [];
    for (let word = 0; word < count; word += 2) {
      const parameter = Object.values(P).find((known) => known.address === address + word);
      if (!parameter || (word + 1 === count && parameter.bits === 32)) return undefined;
      parameters.push(parameter);
    }
    return parameters;
  }

  /** The index that a window shows, which moves the pointer on; undefined past the array's end. */
  private nextIndex(): number | undefined {
    const index = this.value(P.pointer);
    if (index >= this.array.length) return undefined;
    this.values.set(P.pointer, index + 1);
    return index;
  }

  read(address: number, count: number): readonly number[] | Exception {
    const words: number[] = [];
    for (const parameter of this.covered(address, count) ?? []) {
      const value = WINDOWS.includes(parameter) ? this.array[this.nextIndex() ?? -1] : this.value(parameter);
      if (value === undefined) return "value";
      words.push(...toWords(value, 2, "low-first"));
    }
    return words.length > 0 ? words.slice(0, count) : "address";
  }

  private set(parameter: Parameter, value: number): Exception | undefined {
    if (WINDOWS.includes(parameter)) {
      const index = this.nextIndex();
      if (index !== undefined) this.array[index] = value;
      return index === undefined ? "value" : undefined;
    }
    const [least, most] = this.ranges.get(parameter) ?? (parameter.bits === 16 ? [0, 0xffff] : [-(2 ** 31), 2 ** 31]);
    if (READ_ONLY.includes(parameter) || value < least || value > most) return "value";
    if (parameter === P.intervals && this.value(P.camControl) & 1) return "failure";
    if (parameter === P.special && value === SAVE_SEQUENCE[1] && this.value(P.special) === SAVE_SEQUENCE[0])
      this.saves++;
    if (parameter === P.special && value === FACTORY_RESET) this.reset();
    else this.values.set(parameter, value);
    return undefined;
  }

  write(address: number, words: readonly number[]): Exception | undefined {
    const parameters = this.covered(address, words.length);
    if (!parameters) return "address";
    for (const [index, [low, high = 0]] of chunks(words, 2).entries()) {
      const refusal = this.set(parameters[index], fromWords([low, high], 2, "low-first")[0]);
      if (refusal) return refusal;
    }
    return undefined;
  }
}

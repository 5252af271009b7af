// An axis's motion on a hobby servo, slowed and scaled, through johnny-five and any board that runs Firmata.
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { InputError, LinkError } from "../errors.js";
import { openStream } from "../link/streams.js";
import { DEFAULT_SETTINGS, parseUrl, placeName } from "../link/url.js";
import type { Axis } from "../machine/machine.js";
import { TURN } from "../math/angle.js";
import { curveAt } from "../math/curve.js";
import { rangeOf } from "../math/levels.js";

export interface PreviewOptions {
  /** A port's name, or a serial:// or tcp:// URL. */
  readonly to: string;
  readonly pin: number;
  /** For one cycle. */
  readonly seconds: number;
  readonly cycles: number;
  /** Degrees of the horn for the whole stroke, about its middle. */
  readonly swing: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number) => void;
}

// As much of the two packages as is used. They ship no types.
interface FirmataIo extends EventEmitter {
  readonly pins: readonly { readonly supportedModes: readonly number[] }[];
  readonly MODES: { readonly SERVO: number };
}
type FirmataClass = new (transport: Duplex, options: object) => FirmataIo;
interface JohnnyFive {
  readonly Board: new (options: object) => EventEmitter;
  readonly Servo: new (options: object) => { to(degrees: number): void };
}

const FIRMATA_BAUD = 57_600;
const READY_MS = 9000;
/** A board that did not reset is asked for its version after this long. */
const ASK_VERSION_MS = 2500;
/** A hobby servo takes a new position with each pulse, 50 times a second. */
const FRAME_MS = 20;
const SETTLE_MS = 500;
/** An axis that feeds cannot on a hobby servo, so the horn swings back between cycles, in this long. */
const RETURN_SECONDS = 1.5;
const MIDDLE_DEG = 90;

/** An optional peer lies beside camwright or, where that is installed globally, in the user's own project. */
function loadPeer<Module>(name: string): Module {
  for (const base of [import.meta.url, join(process.cwd(), "package.json")]) {
    try {
      return createRequire(base)(name);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new InputError(
    "preview needs johnny-five, which is not installed. Run: npm install johnny-five@2 firmata-io@2",
  );
}

/** The horn's angle against the time in seconds, and how long the whole preview takes. */
function hornPath(
  { reference: { output } }: Axis,
  { seconds, cycles, swing }: Pick<PreviewOptions, "seconds" | "cycles" | "swing">,
): { at: (time: number) => number; duration: number } {
  const { least, most } = rangeOf(output);
  const angleAt = (share: number): number =>
    MIDDLE_DEG + (most > least ? swing * ((curveAt(output, share * TURN).value - least) / (most - least) - 0.5) : 0);
  const period = seconds + (output.feed === 0 ? 0 : RETURN_SECONDS);
  const duration = (cycles - 1) * period + seconds;
  const at = (time: number): number => {
    const within = time >= duration ? seconds : time % period;
    if (within <= seconds) return angleAt(within / seconds);
    const back = (1 - Math.cos((Math.PI * (within - seconds)) / RETURN_SECONDS)) / 2;
    return angleAt(1) + back * (angleAt(0) - angleAt(1));
  };
  return { at, duration };
}

function whenReady(emitter: EventEmitter, port: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (): void =>
      reject(new LinkError(`no Firmata board answers on ${port}. Load StandardFirmata onto it, and check the port.`));
    const timer = setTimeout(fail, READY_MS);
    emitter.on("error", fail).once("ready", () => resolve(clearTimeout(timer)));
  });
}

export async function preview(axis: Axis, options: PreviewOptions): Promise<void> {
  const five = loadPeer<JohnnyFive>("johnny-five");
  const { Firmata } = loadPeer<{ Firmata: FirmataClass }>("firmata-io");
  const endpoint = parseUrl(options.to.includes("://") ? options.to : `serial://${options.to}`);
  if (endpoint.framing !== "line")
    throw new InputError("a Firmata board is reached by its port's name, serial:// or tcp://.");
  const { stream, close } = await openStream(endpoint, {
    ...DEFAULT_SETTINGS,
    baud: FIRMATA_BAUD,
    ...endpoint.settings,
  });
  let lost = false;
  stream.once("close", () => {
    lost = true;
  });
  try {
    const io = new Firmata(stream, { reportVersionTimeout: ASK_VERSION_MS });
    await whenReady(io, placeName(endpoint));
    if (!io.pins[options.pin]?.supportedModes.includes(io.MODES.SERVO))
      throw new InputError(`pin ${options.pin} of this board cannot drive a servo. Choose another with --pin.`);
    const board = new five.Board({ io, repl: false, debug: false, sigint: false });
    await whenReady(board, placeName(endpoint));
    const servo = new five.Servo({ board, pin: options.pin });
    const { at, duration } = hornPath(axis, options);
    servo.to(at(0));
    await delay(SETTLE_MS);
    const start = performance.now();
    for (let time = 0; time < duration && !options.signal?.aborted; await delay(FRAME_MS)) {
      if (lost)
        throw new LinkError(
          `the link to ${placeName(endpoint)} was lost. Check the cable, and give the servo its own supply.`,
        );
      time = (performance.now() - start) / 1000;
      servo.to(at(time));
      options.onProgress?.(Math.min(time / duration, 1));
    }
    await delay(SETTLE_MS);
  } finally {
    await close();
  }
}

// Bytes to and from one port or socket, one request at a time, and never a wait without a limit.
import { setTimeout as delay, setImmediate as nextTurn } from "node:timers/promises";
import { LinkError } from "../errors.js";
import type { FrameListener } from "./frame-listener.js";
import type { OpenStream } from "./streams.js";

export interface WireOptions {
  readonly name: string;
  readonly isSerial: boolean;
  readonly isText: boolean;
  /** 0 on a socket. */
  readonly byteMilliseconds: number;
  readonly onFrame?: FrameListener;
}

/** USB adapters can pass a reply on a byte every 16 ms. Any slower is a device that babbles. */
const SLOWEST_BYTE_MS = 25;
const MOST_UNREAD_CHUNKS = 4096;

export class Wire {
  framesSent = 0;
  private unread: Buffer[] = [];
  private lastByteAt = Number.NEGATIVE_INFINITY;
  private sendingUntil = 0;
  private lost: string | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly open: OpenStream,
    readonly options: WireOptions,
  ) {
    const lose = (cause: string): void => {
      this.lost ??= cause;
      this.wake?.();
    };
    open.stream.on("data", (chunk: Buffer) => {
      this.lastByteAt = performance.now();
      if (this.unread.push(chunk) > MOST_UNREAD_CHUNKS) this.unread.shift();
      this.wake?.();
    });
    open.stream.on("error", (error: Error) => lose(error.message));
    open.stream.on("close", () => lose("the other end closed it"));
  }

  private requireOpen(): void {
    if (this.lost)
      throw new LinkError(
        `the link to ${this.options.name} was lost: ${this.lost}. Check the cable and the drive's power.`,
      );
  }

  /** Waits until nothing has arrived for this long, but no longer than `patience`. */
  async silence(milliseconds: number, patience: number): Promise<void> {
    const deadline = performance.now() + milliseconds + patience;
    for (;;) {
      const left = Math.min(this.lastByteAt + milliseconds, deadline) - performance.now();
      if (left <= 0) return;
      // A timer can be a millisecond late, which on a fast line is a large share of each frame.
      await (left > 1.5 ? delay(left - 1) : nextTurn());
    }
  }

  /** Throws away what has arrived unasked, and gives it back. */
  drain(): Buffer {
    const stray = Buffer.concat(this.unread.splice(0));
    if (stray.length > 0) this.options.onFrame?.("received", stray, this.options.isText);
    return stray;
  }

  send(frame: Uint8Array): void {
    this.requireOpen();
    this.framesSent++;
    this.sendingUntil = performance.now() + frame.length * this.options.byteMilliseconds;
    this.options.onFrame?.("sent", frame, this.options.isText);
    this.open.stream.write(frame);
  }

  /**
   * Passes what arrives to `read` until that gives a result. Gives undefined after `timeout` ms of silence, or once
   * `expectedBytes` should long have come.
   */
  async receive<Result>(
    read: (chunk: Buffer) => Result | undefined,
    timeout: number | (() => number),
    expectedBytes: number,
  ): Promise<Result | undefined> {
    const start = Math.max(performance.now(), this.sendingUntil);
    const patience = typeof timeout === "number" ? (): number => timeout : timeout;
    const latest = start + patience() + expectedBytes * Math.max(SLOWEST_BYTE_MS, 2 * this.options.byteMilliseconds);
    const seen: Buffer[] = [];
    try {
      for (;;) {
        for (let chunk = this.unread.shift(); chunk; chunk = this.unread.shift()) {
          if (this.options.onFrame) seen.push(chunk);
          const result = read(chunk);
          if (result !== undefined) return result;
        }
        this.requireOpen();
        const left = Math.min(Math.max(start, this.lastByteAt) + patience(), latest) - performance.now();
        if (left <= 0) return undefined;
        await this.nextEvent(left);
      }
    } finally {
      if (seen.length > 0) this.options.onFrame?.("received", Buffer.concat(seen), this.options.isText);
    }
  }

  private nextEvent(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      // Timers run before input does, so after a stall the input gets its turn before a timeout is believed.
      const timer = setTimeout(() => setImmediate(resolve), milliseconds);
      this.wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  close(): Promise<void> {
    return this.open.close();
  }
}

/** The device did not answer, however often it was asked. */
export class NoReplyError extends LinkError {}

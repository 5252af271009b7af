// What commands that talk to a drive share: the progress bar, the frames of --verbose, and Ctrl-C.
import { SingleBar } from "cli-progress";
import type { FrameListener } from "../link/frame-listener.js";
import { hex, printable } from "../text/format.js";
import { INTERRUPTED, tell } from "./output.js";

export interface Terminal {
  readonly onProgress: (stage: string, share: number, place: string) => void;
  readonly onNote: (note: string) => void;
  readonly onFrame?: FrameListener;
}

export function frameListener(verbose: boolean | undefined): FrameListener | undefined {
  if (!verbose) return undefined;
  return (direction, frame, isText) => {
    const text = isText
      ? printable(Buffer.from(frame).toString("latin1").replace(/\r?\n/g, " ").trim())
      : [...frame].map((byte) => hex(byte, 2)).join(" ");
    tell(`${direction === "sent" ? ">" : "<"} ${text}`);
  };
}

/** The bar shows only on a terminal, and gives way to the frames. */
export async function withTerminal<Result>(
  verbose: boolean | undefined,
  work: (terminal: Terminal) => Promise<Result>,
): Promise<Result> {
  const bar =
    process.stderr.isTTY && !verbose
      ? new SingleBar({
          format: "{stage} [{bar}] {percentage}% {place}",
          barsize: 24,
          clearOnComplete: true,
          linewrap: true,
        })
      : undefined;
  let showing = false;
  const hide = (): void => {
    if (showing) bar?.stop();
    showing = false;
  };
  try {
    return await work({
      onProgress(stage, share, place) {
        if (!showing) bar?.start(1, share, { stage, place });
        showing = true;
        bar?.update(share, { stage: stage.padEnd(12), place });
      },
      onNote(note) {
        hide();
        tell(note);
      },
      onFrame: frameListener(verbose),
    });
  } finally {
    hide();
  }
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The first Ctrl-C asks the work to stop in good order. A second ends the process, saying `abandoned`. */
export async function interruptibly<Result>(
  abandoned: string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const interrupt = (): void => {
    if (controller.signal.aborted) {
      tell(`\n${abandoned}`);
      process.exit(INTERRUPTED);
    }
    tell("\nStopping. Press Ctrl-C again to quit at once.");
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}

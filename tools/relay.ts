// A relay between camwright and a simulator on loopback, through which tests and benchmarks spoil or pace the line.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

const LOOPBACK = "127.0.0.1";

export interface Ends {
  readonly toDrive: (bytes: Uint8Array) => void;
  readonly toHost: (bytes: Uint8Array) => void;
  /** Pulls the cable. */
  readonly cut: () => void;
}

/** What to do with each frame of one connection. Left out, a frame passes. */
export type Behaviour = (ends: Ends) => {
  readonly request?: (frame: Buffer) => void;
  readonly reply?: (frame: Buffer) => void;
};

export interface Opened {
  readonly close: () => Promise<void>;
}

export function portIn(url: string): number {
  return Number(/:(\d+)(\?|$)/.exec(url)?.[1]);
}

export async function startRelay(drivePort: number, behaviour: Behaviour): Promise<Opened & { port: number }> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (host) => {
    const drive = connect({ host: LOOPBACK, port: drivePort, noDelay: true });
    const writer =
      (socket: Socket) =>
      (bytes: Uint8Array): void =>
        void (socket.writable && socket.write(bytes));
    const cut = (): void => {
      host.destroy();
      drive.end();
    };
    const ends = { toDrive: writer(drive), toHost: writer(host), cut };
    const { request = ends.toDrive, reply = ends.toHost } = behaviour(ends);
    host.on("data", request);
    drive.on("data", reply);
    for (const socket of [host, drive])
      sockets.add(socket.on("error", cut).on("close", () => sockets.delete(socket) && cut()));
  });
  await new Promise<void>((resolve) => server.listen(0, LOOPBACK, resolve));
  const close = (): Promise<void> => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(() => resolve()));
  };
  return { port: (server.address() as AddressInfo).port, close };
}

/** Starts socat with a pty for each name and perhaps one more address, and gives the ptys' paths. */
async function socat(names: readonly string[], other: readonly string[]): Promise<Opened & { paths: string[] }> {
  const folder = mkdtempSync(join(tmpdir(), "camwright-pty-"));
  const paths = names.map((name) => join(folder, name));
  const child = spawn("socat", [...paths.map((path) => `pty,raw,echo=0,link=${path}`), ...other], { stdio: "ignore" });
  const ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));
  const close = async (): Promise<void> => {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  for (let wait = 0; !paths.every(existsSync); wait++) {
    if (wait === 1000) throw new Error("socat made no pty");
    await delay(10);
  }
  return { paths, close };
}

/** Two serial ports joined by a cable. */
export function ptyPair(): Promise<Opened & { paths: string[] }> {
  return socat(["host", "drive"], []);
}

/** A serial port whose cable ends at a port on loopback. */
export async function ptyTo(port: number): Promise<Opened & { path: string }> {
  const { paths, close } = await socat(["host"], [`tcp:${LOOPBACK}:${port},nodelay`]);
  return { path: paths[0], close };
}

// camwright against Modbus code that is not its own, through the command line.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, type TestContext, test } from "vitest";
import { loadMachine } from "../../src/index.js";
import { ptyPair } from "../../tools/relay.js";
import { camwright, example, root, scratchFolder } from "../support/cli.js";
import { expectedTable, rigFor, startCamwright, startProgram } from "../support/drives.js";
import { range, tdmCounts } from "../support/machines.js";
import { needsPrograms, needsPython } from "../support/system.js";

async function cable(context: TestContext) {
  needsPrograms(context, "socat");
  const { paths, close } = await ptyPair();
  onTestFinished(close);
  return paths;
}

/** `target` ends in the host or port. Addresses count from 0. */
function mbpoll(context: TestContext, ...target: string[]) {
  needsPrograms(context, "mbpoll");
  const run = async (flags: string[], values: number[] = []) =>
    (await promisify(execFile)("mbpoll", ["-0", "-1", "-o", "5", ...flags, ...target, ...values.map(String)])).stdout;
  return {
    read: async (address: number, count: number, type = "4") =>
      [...(await run(["-r", `${address}`, "-c", `${count}`, "-t", type, "-B"])).matchAll(/^\[\d+\]:\s+(-?\d+)/gm)].map(
        (match) => Number(match[1]),
      ),
    write: (address: number, ...values: number[]) => run(["-r", `${address}`], values),
  };
}

const overTcp = (port: string) => ["-m", "tcp", "-p", port, "127.0.0.1"];
const overRtu = (path: string) => ["-m", "rtu", "-P", "none", path];

test.for(["tcp", "rtu"])(
  "mbpoll flashes the simulator over %s as docs/protocols.md says, and reads its setpoints",
  async (link, context) => {
    const [[host, drive], [terminal, linePort]] = [await cable(context), await cable(context)];
    const sim = startCamwright([
      "sim",
      "--listen",
      "modbus-tcp://:0",
      "--listen",
      `modbus-rtu://${drive}`,
      "--listen",
      `serial://${linePort}`,
    ]);
    const [, url, port] = await sim.waitFor(/listening on (modbus-tcp:\/\/127\.0\.0\.1:(\d+))\n.*\n.*serial/);
    const peer = mbpoll(context, ...(link === "tcp" ? overTcp(port) : overRtu(host)));
    expect(await peer.read(0, 4)).toEqual([0x4357, 1, 8, 32_768]);

    const cam = readFileSync(join(root, "firmware-tables", "tdm-300", "conveyor.cam"));
    const padded = Buffer.concat([cam, Buffer.alloc(1)]);
    const digest = cam.readUInt32LE(cam.length - 4);
    await peer.write(0x1000, ...range(Math.ceil(cam.length / 2)).map((word) => padded.readUInt16BE(2 * word)));
    await expect(peer.write(16, 0, 0, cam.length, 1)).rejects.toThrow(/failure/i);
    expect(await peer.read(5, 1)).toEqual([5]);
    await peer.write(16, digest >>> 16, digest & 0xffff, cam.length, 1);

    // A quarter of the way through cycle 3.
    await peer.write(32, 0x4000, 0, 0, 3);
    expect(Math.abs((await peer.read(48, 1, "4:int"))[0] - tdmCounts(3 * 360 + 90))).toBeLessThanOrEqual(1);
    await expect(peer.write(0x5000, 1)).rejects.toThrow(/Illegal data address/);

    // All three links reach the same drive.
    const folder = scratchFolder();
    for (const from of [url, `modbus-rtu://${host}`, `serial://${terminal}`]) {
      expect(
        await camwright(["read", "--from", from, "--axis", "conveyor", "--out", "held.cam"], folder),
      ).toMatchObject({ status: 0 });
      expect(readFileSync(join(folder, "held.cam"))).toEqual(cam);
    }
    sim.child.kill("SIGINT");
    expect(await sim.ended).toBe(0);
  },
);

test.for(["tcp", "rtu"])(
  "generic-modbus is flashed into a pymodbus server over %s, as mbpoll confirms",
  async (link, context) => {
    const python = needsPython(context, "pymodbus.server.async_io");
    const [host, drive] = link === "rtu" ? await cable(context) : [];
    const [, port] = await startProgram(python, [
      join(import.meta.dirname, "pymodbus-server.py"),
      link,
      drive ?? "",
    ]).waitFor(/ready ?(\d*)\n/);
    const to = link === "tcp" ? `modbus-tcp://127.0.0.1:${port}` : `modbus-rtu://${host}`;
    const { status, stderr } = await camwright(["flash", example("tdm-300"), "--drive", "generic-modbus", "--to", to]);
    expect(status, stderr).toBe(0);

    const peer = mbpoll(context, ...(link === "tcp" ? overTcp(port) : overRtu(host)));
    const points: number[] = [];
    for (let at = 0; at < 257; at += 50)
      points.push(...(await peer.read(100 + 2 * at, Math.min(50, 257 - at), "4:int")));
    expect(points).toEqual(expectedTable(loadMachine(example("tdm-300")), "generic-modbus"));
    expect([await peer.read(99, 1), await peer.read(614, 1), await peer.read(0, 7)]).toEqual([
      [0xaaaa],
      [0xaaaa],
      [0, 1, 256, 0, 4, 0, 0],
    ]);
  },
);

test("scan finds a station that is not a usual one, by reading only", async (context) => {
  const [host, drive] = await cable(context);
  const sim = startCamwright([
    "sim",
    "--drive",
    "delta-asda-a2",
    "--listen",
    `modbus-rtu://${drive}?unit=9`,
    "--verbose",
  ]);
  await sim.waitFor(/listening/);
  const { stdout } = await camwright([
    "scan",
    host,
    "--drive",
    "delta-asda-a2",
    "--bauds",
    "38400",
    "--timeout",
    "250",
    "--json",
  ]);
  expect(JSON.parse(stdout)).toEqual({
    ok: true,
    url: `modbus-rtu://${host}?baud=38400&parity=none&stop=2&unit=9`,
    baud: 38_400,
    parity: "none",
    stopBits: 2,
    unit: 9,
  });
  expect(new Set([...sim.output().matchAll(/^< .. (..)/gm)].map((match) => match[1]))).toEqual(new Set(["03"]));
  expect(await camwright(["scan", host, "--bauds", "9600", "--units", "3"])).toMatchObject({ status: 3 });
});

test("scan goes on to the setting at which a drive answers", async (context) => {
  needsPrograms(context, "stty");
  // A pty ignores its baud rate, but remembers it, so the relay can be deaf at the wrong one.
  let path = "";
  const rig = await rigFor(context, "generic-modbus", "modbus-rtu", ({ toDrive }) => ({
    request: (frame) =>
      void (execFileSync("stty", ["-F", path, "speed"], { encoding: "utf8" }).trim() === "9600" && toDrive(frame)),
  }));
  path = rig.url.slice("modbus-rtu://".length).split("?")[0];
  const { stdout } = await camwright(["scan", path, "--bauds", "19200,9600", "--units", "1", "--timeout", "400"]);
  expect(stdout).toMatch(/station 1 at 9600 baud/);
});

import { Duplex, PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { ModbusClient } from "../../src/link/modbus-client.js";
import { rtuFrame } from "../../src/link/modbus-frames.js";
import { DEFAULT_SETTINGS } from "../../src/link/url.js";
import { Wire } from "../../src/link/wire.js";
import { rejection } from "../support/machines.js";

const bytes = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** A client whose n-th request gets the n-th reply. */
function scripted(...replies: Buffer[]) {
  const sent: Buffer[] = [];
  const [readable, writable] = [new PassThrough(), new PassThrough()];
  writable.on("data", (frame) => readable.write(replies[sent.push(frame) - 1] ?? ""));
  const wire = new Wire(
    { stream: Duplex.from({ readable, writable }), close: async () => {} },
    { name: "port", isSerial: true, isText: false, byteMilliseconds: 0 },
  );
  return { sent, client: new ModbusClient(wire, "modbus-rtu", { ...DEFAULT_SETTINGS, timeout: 50 }) };
}

test("the frames are those of Delta's manual", async () => {
  const { sent, client } = scripted(bytes("01 10 01 12 00 02 E0 31"), bytes("01 03 04 00 B1 1F 40 A3 D4"));
  await client.write(0x0112, [3000, 0]);
  expect(await client.read(0x0200, 2)).toEqual([0x00b1, 0x1f40]);
  expect(sent).toEqual([bytes("01 10 01 12 00 02 04 0B B8 00 00 FC EB"), bytes("01 03 02 00 00 02 C5 B3")]);
});

test("another address's acknowledgement, another station's reply and half a reply are no answer", async () => {
  const { sent, client } = scripted(
    rtuFrame(bytes("01 10 00 07 00 01")),
    rtuFrame(bytes("02 10 00 05 00 01")),
    bytes("01 10 00"),
    rtuFrame(bytes("01 10 00 05 00 01")),
  );
  await client.write(5, [1]);
  expect(sent).toHaveLength(4);
});

test("a doubled reply is not taken for the next of the same length", async () => {
  const [first, second] = ["11 11", "22 22"].map((word) => rtuFrame(bytes(`01 03 02 ${word}`)));
  const { client } = scripted(first, Buffer.concat([first, second]), second, second);
  expect([await client.read(0, 1), await client.read(1, 1), await client.read(2, 1)]).toEqual([
    [0x1111],
    [0x2222],
    [0x2222],
  ]);
});

test("a busy device is asked again, and any other exception is explained", async () => {
  const { client } = scripted(
    ...["83 06", "83 05", "03 02 00 07", "83 02"].map((reply) => rtuFrame(bytes(`01 ${reply}`))),
  );
  expect(await client.read(0, 1)).toEqual([7]);
  expect((await rejection(client.read(9, 1))).message).toMatch(/exception 2: it has no such register/);
});

test("retries are bounded", async () => {
  const { sent, client } = scripted();
  expect(await rejection(client.read(0, 1))).toMatchObject({
    status: 3,
    message: expect.stringMatching(/4 tries.*camwright scan/),
  });
  expect(sent).toHaveLength(4);
});

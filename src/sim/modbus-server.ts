// Modbus for simulated drives. modbus-serial's serial server never checks the CRC, so the frames are handled here.
import {
  bytesOf,
  EXCEPTION_FLAG,
  EXCEPTIONS,
  findRtuFrame,
  MOST_READ,
  MOST_WRITTEN,
  READ_REGISTERS,
  rtuFrame,
  tcpFrame,
  tcpFrameAt,
  WRITE_REGISTER,
  WRITE_REGISTERS,
  wordsOf,
} from "../link/modbus-frames.js";
import type { LinkSettings } from "../link/url.js";
import type { Exception, Registers, Send, Session } from "./device.js";

const LONGEST_FRAME = 264;
/** The station by which a TCP client addresses the server itself. */
const THE_SERVER = 255;

function perform(registers: Registers, request: Buffer, block: number): readonly number[] | Exception {
  const code = request[1];
  if (![READ_REGISTERS, WRITE_REGISTER, WRITE_REGISTERS].includes(code)) return "function";
  if (request.length < 6) return "value";
  const [address, count] = wordsOf(request.subarray(2, 6));
  const acknowledgement = [...request.subarray(2, 6)];
  if (code === WRITE_REGISTER)
    return request.length === 6 ? (registers.write(address, [count]) ?? acknowledgement) : "value";
  const most = block < MOST_WRITTEN ? block : code === READ_REGISTERS ? MOST_READ : MOST_WRITTEN;
  if (count < 1 || count > most) return "value";
  if (address + count > 0x10000) return "address";
  if (code === WRITE_REGISTERS) {
    if (request[6] !== 2 * count || request.length !== 7 + 2 * count) return "value";
    return registers.write(address, wordsOf(request.subarray(7))) ?? acknowledgement;
  }
  const words = request.length === 6 ? registers.read(address, count) : "value";
  return typeof words === "string" ? words : [2 * count, ...bytesOf(words)];
}

function reply(request: Buffer, result: readonly number[] | Exception): Uint8Array {
  const [unit, code] = request;
  return Uint8Array.from(
    typeof result === "string" ? [unit, code | EXCEPTION_FLAG, EXCEPTIONS[result]] : [unit, code, ...result],
  );
}

export function tcpSession(registers: Registers, { unit, block }: LinkSettings, send: Send): Session {
  let bytes: Buffer = Buffer.alloc(0);
  return (chunk: Buffer): void => {
    bytes = Buffer.concat([bytes, chunk]);
    for (let frame = tcpFrameAt(bytes, 0); frame; frame = tcpFrameAt(bytes, 0)) {
      bytes = bytes.subarray(frame === "invalid" ? bytes.length : frame.end);
      if (frame === "invalid") return;
      const { message, transaction } = frame;
      const isOurs = message[0] === unit || message[0] === THE_SERVER;
      send(tcpFrame(transaction, reply(message, isOurs ? perform(registers, message, block) : "noGatewayTarget")));
    }
  };
}

/** A pty has no timing to frame by, so requests are found by their length and CRC. */
export function rtuSession(registers: Registers, { unit, block, silence }: LinkSettings, send: Send): Session {
  let bytes: Buffer = Buffer.alloc(0);
  let quietSince = Number.NEGATIVE_INFINITY;
  const lengthAt = (offset: number): number | undefined => {
    const code = bytes[offset + 1];
    if (bytes[offset] !== unit || code & EXCEPTION_FLAG) return undefined;
    if (code === WRITE_REGISTERS) return 7 + (bytes[offset + 6] ?? 0);
    if (code >= 1 && code <= WRITE_REGISTER) return 6;
    return offset === 0 ? Math.max(bytes.length - 2, 2) : undefined;
  };
  return (chunk: Buffer): void => {
    // A drive that needs a pause does not hear a frame that begins within it.
    if (performance.now() - quietSince < silence) return;
    bytes = Buffer.concat([bytes.subarray(-LONGEST_FRAME), chunk]);
    for (let frame = findRtuFrame(bytes, lengthAt); frame; frame = findRtuFrame(bytes, lengthAt)) {
      bytes = bytes.subarray(frame.end);
      const answer = rtuFrame(reply(frame.message, perform(registers, frame.message, block)));
      quietSince = performance.now();
      send(answer);
    }
  };
}

// Enough of an Uno's bootloader, which speaks STK500, for avrdude to write and verify its flash.
import { type AddressInfo, createServer } from "node:net";
import { onTestFinished } from "vitest";
import { ptyTo } from "../../tools/relay.js";

const [IN_SYNC, OK] = [0x14, 0x10];

export async function startBootloader() {
  const flash = Buffer.alloc(32_768, 0xff);
  let address = 0;
  const answer = (request: Buffer): Iterable<number> => {
    const [command, high, low] = request;
    if (command === 0x55) address = 2 * request.readUInt16LE(1);
    if (command === 0x64) request.copy(flash, address, 4, 4 + 256 * high + low);
    return (
      { 65: [3], 86: [0], 116: flash.subarray(address, address + 256 * high + low), 117: [0x1e, 0x95, 0x0f] }[
        command
      ] ?? []
    );
  };
  const lengthOf = (bytes: Buffer) =>
    ({ 65: 3, 66: 22, 69: 7, 85: 4, 86: 6, 100: 5 + 256 * bytes[1] + bytes[2], 116: 5 })[bytes[0]] ?? 2;
  const server = createServer({ noDelay: true }, (socket) => {
    let bytes = Buffer.alloc(0);
    socket.on("error", () => {});
    socket.on("data", (chunk) => {
      for (
        bytes = Buffer.concat([bytes, chunk]);
        bytes.length >= lengthOf(bytes);
        bytes = bytes.subarray(lengthOf(bytes))
      ) {
        socket.write(Uint8Array.of(IN_SYNC, ...answer(bytes), OK));
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const pty = await ptyTo((server.address() as AddressInfo).port);
  onTestFinished(() => pty.close().then(() => void server.close()));
  return { path: pty.path, flash };
}

import { listPorts } from "../../link/streams.js";
import { printable } from "../../text/format.js";
import { print, printJson, printTable } from "../output.js";

export async function run({ json }: { readonly json?: boolean }): Promise<void> {
  const ports = await listPorts();
  const rows = ports.map(({ path, manufacturer = "", vendorId, productId, serialNumber = "" }) =>
    [path, manufacturer, vendorId ? `${vendorId}:${productId}` : "", serialNumber].map(printable),
  );
  if (json) printJson(ports);
  else if (ports.length === 0) print("No serial port was found. Plug the adapter in, and check its driver.");
  else printTable([["port", "maker", "USB id", "serial number"], ...rows]);
}

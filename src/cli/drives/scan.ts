import { DEFAULT_PROFILE, loadProfile } from "../../drives/profile.js";
import { type ScanOptions, scanPort } from "../../drives/scan.js";
import { LinkError } from "../../errors.js";
import { print, printJson } from "../output.js";
import { withTerminal } from "../session.js";

export async function run(
  port: string,
  flags: ScanOptions & { readonly drive?: string; readonly verbose?: boolean; readonly json?: boolean },
): Promise<void> {
  const profile = loadProfile(flags.drive ?? DEFAULT_PROFILE);
  const found = await withTerminal(flags.verbose, ({ onProgress, onFrame }) =>
    scanPort(port, profile, { ...flags, onFrame, onProgress: (share, url) => onProgress("scanning", share, url) }),
  );
  if (!found)
    throw new LinkError(
      `nothing answers on ${port}. Check the drive's power and ground wire, swap A and B, or raise --timeout.`,
    );
  const { url, baud, parity, stopBits, unit } = found;
  if (flags.json) printJson({ ok: true, ...found });
  else
    print(
      `Found ${unit ? `station ${unit}` : "a drive"} at ${baud} baud, 8${parity[0].toUpperCase()}${stopBits}. Use "${url}"`,
    );
}

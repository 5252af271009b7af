// From a profile and a URL to a Drive. Drives on one bus share its port.
import { InputError } from "../errors.js";
import type { FrameListener } from "../link/frame-listener.js";
import { GalilClient } from "../link/galil-client.js";
import { LineClient } from "../link/line-client.js";
import { ModbusClient } from "../link/modbus-client.js";
import { openStream } from "../link/streams.js";
import { byteMilliseconds, type Endpoint, type Framing, type LinkSettings, placeName } from "../link/url.js";
import { Wire } from "../link/wire.js";
import { sum } from "../math/lists.js";
import { listed } from "../text/format.js";
import type { Drive, Slots } from "./drive.js";
import { framingsOf, type Profile } from "./profile.js";
import { camwrightDrive } from "./protocols/camwright.js";
import { lineLink, modbusLink } from "./protocols/camwright-links.js";
import { deltaDrive } from "./protocols/delta.js";
import { galilDrive } from "./protocols/galil.js";
import { modbusBlockDrive } from "./protocols/modbus-block.js";

export interface Link {
  readonly wire: Wire;
  readonly framing: Framing;
  readonly settings: LinkSettings;
}

const SCHEMES_OF: Readonly<Record<Framing, string>> = {
  "modbus-tcp": "modbus-tcp://",
  "modbus-rtu": "modbus-rtu://",
  line: "serial:// or tcp://",
};

export function settingsFor(profile: Profile, endpoint: Endpoint): LinkSettings {
  const framings = framingsOf(profile);
  if (!framings.includes(endpoint.framing)) {
    throw new InputError(
      `a ${profile.name} drive does not speak ${endpoint.scheme}://. Use ${listed(framings.map((framing) => SCHEMES_OF[framing]))}, or another --drive.`,
    );
  }
  return { ...profile.defaults, ...endpoint.settings };
}

export class Links {
  private readonly open = new Map<string, Link>();

  constructor(private readonly onFrame?: FrameListener) {}

  async to(profile: Profile, endpoint: Endpoint): Promise<Link> {
    const settings = settingsFor(profile, endpoint);
    const { framing, place } = endpoint;
    const [name, isSerial] = [placeName(endpoint), "path" in place];
    const shared = this.open.get(name);
    const line = ({ baud, parity, stopBits }: LinkSettings): string =>
      `${baud} baud, parity ${parity}, ${stopBits} stop`;
    if (shared && isSerial && line(shared.settings) !== line(settings)) {
      throw new InputError(
        `two drives share ${name}, one at ${line(shared.settings)} and one at ${line(settings)}. Set them alike.`,
      );
    }
    const options = {
      name,
      isSerial,
      isText: framing === "line",
      byteMilliseconds: isSerial ? byteMilliseconds(settings) : 0,
      onFrame: this.onFrame,
    };
    const link = { wire: shared?.wire ?? new Wire(await openStream(endpoint, settings), options), framing, settings };
    this.open.set(name, link);
    return link;
  }

  get framesSent(): number {
    return sum([...this.open.values()].map(({ wire }) => wire.framesSent));
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.values()].map(({ wire }) => wire.close()));
  }
}

export function driveOn({ wire, framing, settings }: Link, profile: Profile, slots: Slots): Drive {
  const modbus = (): ModbusClient => new ModbusClient(wire, framing, settings);
  switch (profile.protocol) {
    case "camwright":
      return camwrightDrive(
        framing === "line" ? lineLink(new LineClient(wire, settings)) : modbusLink(modbus()),
        slots,
      );
    case "galil":
      return galilDrive(new GalilClient(wire, settings), profile, slots);
    case "delta-a2":
      return deltaDrive(modbus(), profile, slots);
    case "modbus-block":
      return modbusBlockDrive(modbus(), profile, slots);
  }
}

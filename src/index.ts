export { CamwrightError, CheckError, InputError, LinkError } from "./errors.js";
export { decodeTable, encodeTable } from "./table/cam-file.js";
export { setpoint } from "./table/playback.js";
export type { Table } from "./table/table.js";

import { buildIfNeeded } from "../../tools/setup.mjs";

export default function setup() {
  buildIfNeeded();
}

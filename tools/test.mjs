import { join } from "node:path";
import { installIfNeeded, root, runNode } from "./setup.mjs";

installIfNeeded();
runNode([join(root, "node_modules", "vitest", "vitest.mjs"), "run", ...process.argv.slice(2)]);

// Runs one of the TypeScript tools, after installing and building if that is needed.
import { buildIfNeeded, installIfNeeded, runNode } from "./setup.mjs";

installIfNeeded();
buildIfNeeded();
runNode(["--import", "tsx", ...process.argv.slice(2)]);

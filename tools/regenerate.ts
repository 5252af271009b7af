import { rmSync } from "node:fs";
import { writeFiles } from "../src/files/disk.js";
import { packagePath } from "../src/files/package-files.js";
import { generatedFiles } from "./generated.js";

const files = generatedFiles();
rmSync(packagePath("firmware-tables"), { recursive: true, force: true });
writeFiles(files.map(([path, content]) => ({ path: packagePath(path), content })));
console.log(`Wrote ${files.length} files.`);

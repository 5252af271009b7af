import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { TestContext } from "vitest";

export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
}

/** Skips the test, with the reason, unless every program is on the PATH. */
export function needsPrograms(context: TestContext, ...names: string[]) {
  const missing = names.filter((name) => !findProgram(name));
  if (missing.length > 0) context.skip(`needs ${missing.join(", ")}; tools/install-system-packages.sh installs it`);
}

/** A Python that has the module, or a skip. Debian's packages serve only Debian's own interpreter. */
export function needsPython(context: TestContext, module: string): string {
  const python = ["/usr/bin/python3", "python3"].find(
    (path) => spawnSync(path, ["-c", `import ${module}`]).status === 0,
  );
  return python ?? context.skip(`needs Python with ${module}; tools/install-system-packages.sh installs it`);
}

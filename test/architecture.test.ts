import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import * as library from "../src/index.js";
import { root } from "./support/cli.js";

const layers = [
  ...readFileSync(join(root, "docs", "architecture.md"), "utf8")
    .split("## Layers")[1]
    .split("To add")[0]
    .matchAll(/^\| `([\w.]+)` \|/gm),
].map((match) => match[1]);
const files = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll("\\", "/"));
const sourceOf = (file: string) => readFileSync(join(root, "src", file), "utf8");
const layerOf = (file: string) => layers.indexOf(file.split("/")[0]);
const importsOf = (file: string) =>
  [...sourceOf(file).matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)].map((match) =>
    posix.join(posix.dirname(file), `${match[1]}.ts`),
  );

test("every file is in a layer of docs/architecture.md, and imports only from its own or those above", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(
    files.flatMap((file) =>
      importsOf(file)
        .filter((imported) => layerOf(imported) > layerOf(file))
        .map((imported) => `${file} -> ${imported}`),
    ),
  ).toEqual([]);
});

test("no imports form a cycle, not even those of types", () => {
  const cleared = new Set<string>();
  const visit = (file: string, path: string[]) => {
    expect(path, `${file} imports itself`).not.toContain(file);
    if (!cleared.has(file)) for (const imported of importsOf(file)) visit(imported, [...path, file]);
    cleared.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cleared.size).toBe(files.length);
});

test("the layers above `files` touch no file, port, clock or console", () => {
  const pure = files.filter((file) => layerOf(file) < layers.indexOf("files") && !file.includes("browser/"));
  expect(
    pure.filter((file) =>
      /"node:|console\.|process\.|Date[.(]|performance\.|setTimeout|Math\.random/.test(sourceOf(file)),
    ),
  ).toEqual([]);
});

test("the verifier shares no code with the fitters", () => {
  const reach = (file: string): string[] => [
    file,
    ...importsOf(file)
      .filter((imported) => imported.startsWith("table/"))
      .flatMap(reach),
  ];
  expect(reach("table/verify.ts").filter((file) => /fit|grid/.test(file))).toEqual([]);
});

test("the library exports what it has promised, and no more", () => {
  const promised =
    "CamwrightError CheckError InputError LinkError check compile decodeTable flash loadMachine parseMachine readDrive sample setpoint verify";
  expect(Object.keys(library).sort()).toEqual(promised.split(" "));
});

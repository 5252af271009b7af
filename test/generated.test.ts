import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../tools/generated.js";
import { root } from "./support/cli.js";
import { exampleText } from "./support/machines.js";

test("the tables, headers, schemas and drawings are current; `npm run regenerate` rewrites them", () => {
  const files = generatedFiles();
  expect(
    files
      .filter(([path, content]) => !readFileSync(join(root, path)).equals(Buffer.from(content)))
      .map(([path]) => path),
  ).toEqual([]);
  const kept = readdirSync(join(root, "firmware-tables"), { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(cam|h)$/.test(name),
  );
  expect(kept).toHaveLength(files.filter(([path]) => path.startsWith("firmware-tables")).length);
});

const validator = (name: string) =>
  new Ajv({ allowUnionTypes: true }).compile(
    JSON.parse(readFileSync(join(root, "schemas", `${name}.schema.json`), "utf8")),
  );

test.for([
  ["machine", "machines"],
  ["profile", "hw-profiles"],
])("the %s schema takes every shipped file", ([schema, folder]) => {
  const isValid = validator(schema);
  const files = readdirSync(join(root, folder)).filter((name) => name.endsWith(".yaml"));
  expect(files.filter((name) => !isValid(parse(readFileSync(join(root, folder, name), "utf8"))))).toEqual([]);
});

test("the machine schema refuses a misspelt key, a bare number, an unknown stage and a missing key", () => {
  const isValid = validator("machine");
  const changes = [
    ["teeth", "teath"],
    ["150 mm", "150"],
    ["type: chain", "type: belt"],
    ["speed: 30 rpm", ""],
  ];
  expect(changes.map(([from, to]) => isValid(parse(exampleText("tdm-300").replace(from, to))))).toEqual([
    false,
    false,
    false,
    false,
  ]);
});

#!/usr/bin/env node
// Starts the bundled command line from V8's bytecode, which the build saves beside it. Parsing the bundle would take
// longer than most commands do. Another version of Node rejects that bytecode, and parses the bundle as usual.
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const [bundle, cache] = ["bundle.js", "bundle.cache"].map((name) => join(__dirname, name));
const script = new Script(`(function (require, bundleUrl) {${readFileSync(bundle, "utf8")}\n})`, {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.CAMWRIGHT_SAVE_BYTECODE) process.on("exit", () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, pathToFileURL(bundle).href);

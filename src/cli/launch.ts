#!/usr/bin/env node
// Starts the bundle of bin.ts from V8's code cache, which the build writes. Under any other Node it starts without.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

const filename = join(__dirname, "cli-main.cjs");
const cache = join(__dirname, `cli-main.${process.platform}-${process.arch}-${process.version}.cache`);
const isTraining = process.env.PASSGRAPH_WRITE_CODE_CACHE !== undefined;

const cachedData = !isTraining && existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(`(function (require) {${readFileSync(filename, "utf8")}\n})`, { filename, cachedData });
// At the end, the cache also holds the functions that the run compiled.
if (isTraining) process.on("exit", () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require);

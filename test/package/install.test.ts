// The package as a user gets it: from a clone, a tarball or a git URL, in empty folders outside the checkout.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { createContext, runInContext } from "node:vm";
import { buildSync } from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { modules } from "../docs/fences.ts";

const ROOT = join(import.meta.dirname, "../..");
const scratch = mkdtempSync(join(tmpdir(), "passgraph-package-"));
const [repository, clone] = ["repository", "clone"].map((name) => join(scratch, name));

/** Without what `npm run` and vitest add, so that nothing leads back to the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_(ENV|PATH))/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.startsWith(ROOT))
    .join(delimiter),
};

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const passgraph = (cwd: string, ...args: string[]) => run(cwd, "npx", "--no", "passgraph", ...args);

beforeAll(() => {
  // A repository of the files as they are now, so that changes need no commit to be tested.
  for (const file of run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  }
  run(repository, "git", "init");
  run(repository, "git", "add", ".");
  run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Snapshot");
  run(scratch, "git", "clone", repository, clone);
  run(clone, "npm", "ci", "--prefer-offline", "--no-audit");
});

afterAll(() => rmSync(scratch, { recursive: true }));

describe("a fresh clone", () => {
  test("compiles the examples after npm ci", () => {
    expect(passgraph(clone, "compile", "examples/deferred.json")).toContain("Default layouts");
    expect(passgraph(clone, "check", "examples")).toContain(" 0 failed");
  });

  test("has a lockfile that names no registry", () => {
    expect(readFileSync(join(clone, "package-lock.json"), "utf8")).not.toContain('"resolved"');
  });

  test("passes publint", async () => {
    expect((await publint({ pkgDir: clone, strict: true })).messages).toEqual([]);
  });
});

const SOURCES = {
  "npm pack": () => join(clone, JSON.parse(run(clone, "npm", "pack", "--json"))[0].filename),
  "a git URL": () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.entries(SOURCES))("installed from %s", (name, source) => {
  const project = join(scratch, name);
  const example = (file: string) => join("node_modules/passgraph/examples", file);

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    run(project, "npm", "install", "--prefer-offline", "--no-audit", source());
    cpSync(join(project, example("")), join(project, "examples"), { recursive: true });
  });

  test("the command compiles, checks and runs an example, in each syntax", () => {
    expect(passgraph(project, "compile", example("deferred.json"), "-o", "plan.json")).toBe("");
    expect(passgraph(project, "check", example("deferred.json"), "--plan", "plan.json")).toContain("ok on generic");
    expect(passgraph(project, "run", example("texture-streaming.yaml"))).toContain("Every read saw the right data");
    // The page's script is made from bundled functions, and must not call the bundler's helpers.
    const page = passgraph(project, "compile", "examples/taa.ts", "--format", "html");
    expect(page).toContain("</html>");
    expect(page).not.toMatch(/\b__[a-z]\w*\(/);
    passgraph(project, "run", "examples/taa.ts", "--dump", "images");
    expect(existsSync(join(project, "images/screen.png"))).toBe(true);
  });

  test("a TypeScript program type-checks and runs, and the docs' samples type-check", () => {
    cpSync(join(import.meta.dirname, "consumer.ts"), join(project, "consumer.ts"));
    const samples = modules.map(({ page, line, code }) => {
      const file = `${page.replace(/\W/g, "-")}-${line}.ts`;
      writeFileSync(join(project, file), code);
      return file;
    });
    const compilerOptions = {
      strict: true,
      module: "nodenext",
      target: "es2022",
      outDir: "out",
      resolveJsonModule: true,
      rewriteRelativeImportExtensions: true,
      typeRoots: [join(ROOT, "node_modules/@types")],
      types: ["node"],
    };
    writeFileSync(
      join(project, "tsconfig.json"),
      JSON.stringify({ compilerOptions, files: ["consumer.ts", ...samples] }),
    );
    run(project, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"));
    expect(run(project, process.execPath, "out/consumer.js")).toBe("all is well\n");
  });

  test("the library bundles for a browser, and runs with no Node and no fast-check", () => {
    const contents = `import { check, compile, emulate } from "passgraph";
      export * from "passgraph";
      import graph from "./examples/deferred.json";
      const plan = compile(graph);
      globalThis.verdicts = [check(graph, plan).ok, emulate(graph, plan).ok];`;
    const { outputFiles, metafile } = buildSync({
      stdin: { contents, resolveDir: project },
      platform: "browser",
      bundle: true,
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).join()).not.toMatch(/fast-check|commander|jiti/);
    const page = createContext({ structuredClone, TextEncoder, TextDecoder });
    runInContext(outputFiles[0].text, page);
    expect([...page.verdicts]).toEqual([true, true]);
  });

  test("the command has a code cache, and starts without it or with a damaged one", () => {
    const dist = join(project, "node_modules/passgraph/dist");
    const [cache] = readdirSync(dist).filter((file) => file.endsWith(`${process.version}.cache`));
    const expected = passgraph(project, "devices");
    writeFileSync(join(dist, cache), "no code");
    expect(passgraph(project, "devices")).toBe(expected);
    rmSync(join(dist, cache));
    expect(passgraph(project, "devices")).toBe(expected);
  });

  test("compiling a clean JSON graph needs no heavy module", () => {
    for (const heavy of ["zod", "immer", "graphology", "graphology-dag", "yaml", "jiti", "fflate", "fast-check"]) {
      rmSync(join(project, "node_modules", heavy), { recursive: true });
    }
    for (const command of ["compile", "check"]) passgraph(project, command, example("deferred.json"));
  });
});

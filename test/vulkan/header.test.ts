import { expect, inject, test } from "vitest";
import { emitC } from "../../src/emit/c/header.ts";
import { AWKWARD_NAMES, awkwardGraph } from "../emit/awkward-names.ts";
import { examples } from "../support/examples.ts";
import { type Case, caseOf, randomCases } from "./cases.ts";
import { mustRun, writeFolder } from "./workshop.ts";

const workshop = inject("workshop");
const WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wshadow", "-Wconversion", "-Wundef"];
const LANGUAGES = { C99: ["gcc", "-std=c99", "-x", "c"], "C++17": ["g++", "-std=c++17", "-x", "c++"] };

const header = ({ graph, plan, device }: Case, prefix?: string): string => emitC(graph, plan, device, { prefix });

const cases = [
  caseOf({ version: 1, resources: {}, passes: [] }),
  caseOf(awkwardGraph),
  ...examples.flatMap(({ graph }) => [caseOf(graph), caseOf(graph, { device: "unified", split: true })]),
  ...randomCases({ count: 40, seed: 5 }),
];

const folder = writeFolder(workshop, {
  ...Object.fromEntries(cases.map((each, index) => [`${index}.h`, header(each, `p${index}`)])),
  // Calls make the optimizer look at the runtime, which is when it finds most of its warnings.
  "all.c": `${cases.map((_, index) => `#include "${index}.h"\n`).join("")}
int run(pg_context *g, const pg_plan *plan, const pg_create_info *info, VkExtent3D extent) {
  int failed = pg_create(g, plan, info) || pg_resize_image(g, 0, extent) || pg_allocate(g) || pg_setup(g) || pg_submit_frame(g, NULL);
  pg_destroy(g);
  return failed;
}\n`,
});

// The host's headers are Vulkan 1.3's on Debian 12.
const HEADERS = {
  "the stack's headers": [`-I${workshop.includes}`],
  "the host's headers, and volk's way": ["-DVK_NO_PROTOTYPES", "-DPG_PLAN_ONLY"],
};

for (const [language, compiler] of Object.entries(LANGUAGES)) {
  test.concurrent.each(Object.entries(HEADERS))(
    `many headers in one file are clean ${language} with %s`,
    async (_, flags) => {
      expect(await mustRun([...compiler, ...WARNINGS, ...flags, "-O2", "-c", "all.c", "-o", "/dev/null"], folder)).toBe(
        "",
      );
    },
  );

  test(`a header needs nothing before it in ${language}`, async () => {
    for (const file of ["0.h", "2.h"])
      expect(await mustRun([...compiler, ...WARNINGS, "-fsyntax-only", file], folder)).toBe("");
  });

  test(`every name comes back as it was from ${language}`, async () => {
    const names = writeFolder(workshop, {
      "names.h": header(caseOf(awkwardGraph), "names"),
      "main.c": `#include <stdio.h>\n#include "names.h"
int main(void) {
  for (int i = 0; i < NAMES_NUM_PASSES; i++) printf("%s|%s|", names_plan()->passes[i].name, names_plan()->resources[i].name);
  return 0;
}\n`,
    });
    await mustRun([...compiler, ...WARNINGS, "-DVK_NO_PROTOTYPES", "main.c", "-o", "names"], names);
    const resources = Object.keys(awkwardGraph.resources);
    expect(await mustRun(["./names"], names)).toBe(
      AWKWARD_NAMES.map((name, index) => `${name}|${resources[index]}|`).join(""),
    );
  });
}

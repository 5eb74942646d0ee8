import type { Graph } from "../../src/graph/types.ts";

/** Names that would end a string or a comment, make a trigraph, be a keyword, or come to one identifier. */
export const AWKWARD_NAMES = [
  ...["a b", "a-b", "A_B", "a_b_2", "aB", "__proto__", "constructor", "int", "9", "-", "+", "COUNT"],
  ...[
    '"quoted"',
    "back\\slash\\",
    "*/ ends /*",
    "// line\\\n",
    "??/",
    "%s%n",
    "tab\t1",
    "größe",
    "光",
    "😀",
    "acquire:x",
  ],
  "x".repeat(300),
];

export const awkwardGraph: Graph = {
  version: 1,
  name: "*/ 3 frames",
  resources: Object.fromEntries(
    AWKWARD_NAMES.map((name) => [name, { type: "buffer", size: 256, lifetime: "persistent" }]),
  ),
  passes: AWKWARD_NAMES.map((name) => ({
    name,
    kind: "compute",
    when: name,
    uses: [{ resource: name, as: "storage-write" }],
  })),
};

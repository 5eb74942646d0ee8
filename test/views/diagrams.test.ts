import { describe, expect, test } from "vitest";
import { emitDot } from "../../src/emit/dot.ts";
import { emitMermaid } from "../../src/emit/mermaid.ts";
import { awkward, chain, compiled, SHOWN_NAMES, shadowed } from "./graphs.ts";

describe("DOT", () => {
  test("shows queues, culled passes, and the critical path across queues", () => {
    const dot = emitDot(...compiled(shadowed));
    expect(dot).toMatch(
      /p0 \[label=<<b>far cascade<.*>graphics queue, when refreshFar<br\/>after barrier \d \(1 transition\)/,
    );
    expect(dot).toMatch(/p2 \[label=<<b>count overdraw<.*>culled<.*dashed/);
    expect(dot).toMatch(/p1 -> p4 \[label=< lights >, style=dashed.*penwidth=2/);
    expect(dot).toContain("p0 -> p4 [label=< shadow >];");
  });

  test("keeps names as text", () => {
    const firstLines = emitDot(...compiled(awkward)).matchAll(
      /^ {2}p\d+ \[label=<<b>((?:[^<>&\\]|\\\\|&\w+;)*)<\/b>/gm,
    );
    const meanings = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "\\\\": "\\" };
    const names = Array.from(firstLines, ([, text]) => text.replace(/&\w+;|\\\\/g, (code) => meanings[code]));
    expect(names).toEqual(SHOWN_NAMES);
  });

  test("cuts a name that Graphviz would refuse", () => {
    expect(emitDot(...compiled(chain(["x".repeat(20_000), "end"]))).length).toBeLessThan(2000);
  });
});

describe("Mermaid", () => {
  test("shows queues, culled passes, and the critical path across queues", () => {
    const lines = emitMermaid(...compiled(shadowed)).split("\n");
    const edges = lines.filter((line) => line.includes("->|"));
    expect(edges.toSorted()).toEqual(['  p0 -->|"shadow"| p4', '  p1 -.->|"lights"| p4']);
    expect(lines).toContain(`  linkStyle ${edges.indexOf('  p1 -.->|"lights"| p4')} stroke-width:3px`);
    expect(lines).toContain('  p2("count overdraw<br>culled"):::on_culled');
  });

  test("keeps names as text", () => {
    const mermaid = emitMermaid(...compiled(awkward));
    expect(mermaid).not.toMatch(/#36;#36;|fa#58;fa/);
    const firstLines = mermaid.replaceAll("<wbr>", "").matchAll(/^ {2}p\d+\("((?:[A-Za-z0-9 ,()]|#\d+;)*)<br>/gm);
    const names = Array.from(firstLines, ([, text]) =>
      text.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)),
    );
    expect(names).toEqual(SHOWN_NAMES);
  });
});

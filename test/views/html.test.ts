import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Columns } from "../../src/emit/html/columns.ts";
import { html } from "../../src/emit/html/markup.ts";
import { emitHtml } from "../../src/emit/html/page.ts";
import { livesOf } from "../../src/emit/html/resource-rows.ts";
import { findLinks } from "../../src/emit/story/links.ts";
import { isRelease, isTransfer, outlinePlan } from "../../src/emit/story/outline.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";
import { layoutOfAspect } from "../../src/vulkan/layouts.ts";
import { splitBits } from "../../src/vulkan/masks.ts";
import { compileOrRefuse } from "../support/properties.ts";
import { awkward, compiled, pageOf, shadowed } from "./graphs.ts";

const notesOf = (page) => JSON.parse(inflateSync(Buffer.from(/id="notes">(.*?)</.exec(page)[1], "base64")).toString());
const livesIn = (outline) => livesOf(outline, new Columns(outline.steps));

test("the template escapes text, and only text", () => {
  const name = '<b a="1">&\n';
  expect(html`<p title="${name}">${[html`<br>`, 0, false, undefined]}</p>`.source).toBe(
    '<p title="&#60;b a=&#34;1&#34;&#62;&#38;\\u000a"><br>0</p>',
  );
});

test("no name becomes a tag or a comment", () => {
  const page = pageOf(awkward);
  expect(Object.values(notesOf(page)).join("")).not.toMatch(/<\/?script|<img|<!--/);
  expect(page.match(/<\/?script|<img|<!--|<\/title/g)).toEqual([
    "</title",
    "<script",
    "</script",
    "<script",
    "</script",
  ]);
});

test("the same input gives the same bytes", () => {
  expect(pageOf(shadowed)).toBe(pageOf(shadowed));
});

test("the timeline is there only with a report, and says that it is a model", () => {
  expect(pageOf(shadowed)).toMatch(/Modelled timeline.*not measurements/);
  expect(emitHtml(...compiled(shadowed))).not.toContain('id="timeline"');
});

test("a frame with no passes has a page", () => {
  expect(pageOf({ version: 1, resources: {}, passes: [] })).not.toMatch(/NaN|Infinity/);
});

test("subresources that go through the frame alike share a track", () => {
  const { tracks } = livesIn(outlinePlan(...compiled(shadowed))).find(({ resource }) => resource.name === "shadow");
  expect(tracks.map(({ range, stays }) => [range.start, range.count, stays.map(({ layout }) => layout)])).toEqual([
    [0, 3, ["SHADER_READ_ONLY_OPTIMAL"]],
    [3, 1, ["SHADER_READ_ONLY_OPTIMAL", "DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "SHADER_READ_ONLY_OPTIMAL"]],
  ]);
});

test("a row lists only so many parts, and counts the rest", () => {
  const uses = Array.from({ length: 200 }, (_, at) => ({
    resource: "pool",
    as: "storage-write",
    bytes: { offset: at * 4, size: 4 },
  }));
  const graph = {
    version: 1,
    resources: { pool: { type: "buffer", size: 800, lifetime: "persistent" } },
    passes: uses.map((use, at) => ({ name: `fill ${at}`, kind: "compute", uses: [use] })),
  };
  expect(emitHtml(...compiled(graph))).toMatch(/200 parts.*bytes 508–511<.*and 72 more/);
});

describe.each(["generic", "gcn1", "rdna", "tiler"])("random graphs on %s", (device) => {
  const forAll = (check, numRuns = 40) =>
    fc.assert(
      fc.property(arbitraryGraph(), (graph) => {
        fc.pre(compileOrRefuse(graph, { device }) !== undefined);
        check(graph);
      }),
      { seed: 8, numRuns },
    );
  const outlineOf = (graph) => outlinePlan(...compiled(graph, { device }));

  test("every link has a note, and every barrier and wait tells a hazard", () => {
    forAll((graph) => {
      const page = pageOf(graph, { device });
      const notes = notesOf(page);
      const drawing = page.slice(0, page.indexOf("<script")) + Object.values(notes).join("");
      expect(drawing).not.toMatch(/NaN|undefined|\[object|width:-/);
      expect(
        Array.from(drawing.matchAll(/href="(#[\w-]*)/g), ([, link]) => link).filter((link) => !notes[link]),
      ).toEqual([]);
      for (const [, link] of drawing.matchAll(/class="step (?:barrier|wait)[^"]*" href="(.*?)"/g)) {
        expect(notes[link]).toContain("<b>");
      }
    }, 10);
  });

  test("each use is drawn in the layout that the plan gives it", () => {
    forAll((graph) => {
      for (const { stays, touches, range } of livesIn(outlineOf(graph)).flatMap(({ tracks }) => tracks)) {
        for (const { step, use } of touches.filter((touch) => touch.use?.resource.format)) {
          const drawn = stays.findLast(({ from }) => !from || from.index <= step.index).layout;
          const planned = step.command.uses[step.pass.uses.indexOf(use)].layout;
          for (const aspect of splitBits(range.aspects)) {
            expect(layoutOfAspect(drawn, aspect)).toBe(layoutOfAspect(planned, aspect));
          }
        }
      }
    });
  });

  test("every timeline wait, event wait and acquire has an arrow to it", () => {
    forAll((graph) => {
      const outline = outlineOf(graph);
      const ends = new Set(findLinks(outline).map(({ to }) => to));
      const ours = ({ resource }) => !outline.graph.resourcesByName.get(resource).handover;
      const acquires = (step) =>
        step.entries.some((entry) => isTransfer(entry) && ours(entry) && !isRelease(entry, step, outline.device));
      const expected = outline.steps.filter(
        (step) =>
          step.kind === "wait-events" ||
          (step.kind === "wait" && step.operation.value) ||
          (step.kind === "barrier" && acquires(step)),
      );
      expect(expected.filter((step) => !ends.has(step))).toEqual([]);
    });
  });
});

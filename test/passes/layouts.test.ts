import { describe, expect, it } from "vitest";
import { compile } from "../../src/passes/compile.ts";
import { graphOf } from "../support/shorthand.ts";
import {
  buffer,
  dependenciesOf,
  depth,
  dispatch,
  draw,
  host,
  image,
  kept,
  movesOf,
  orderOf,
  planOf,
  transfer,
  usesOf,
} from "./support.ts";

const out = image(kept);

describe("culling and contents", () => {
  it("culls what reaches nothing, and what only fed that", () => {
    const plan = planOf(
      graphOf(
        { a: buffer(), b: buffer(), c: buffer(), out },
        dispatch("feeds", ["a storage-write"]),
        dispatch("unread", ["a storage-read", "b storage-write"]),
        dispatch("kept", ["c storage-write"], { keep: true }),
        draw("overdrawn", ["out color-attachment"]),
        draw("final", [["out color-attachment", { load: "clear" }]]),
      ),
    );
    expect(orderOf(plan)).toEqual(["kept", "final"]);
    expect(plan.stats.culledPasses).toBe(3);
    expect(Object.keys(plan.resources)).toEqual(["c", "out"]);
  });

  it("names the range that nothing wrote", () => {
    const graph = graphOf(
      { t: image({ mips: 2 }), out },
      draw("a", ["t color-attachment"]),
      draw("b", ["t sampled", "out color-attachment"]),
    );
    expect(() => compile(graph)).toThrow(
      /passes\[1\]\.uses\[0\]: pass "b" reads "t" \(mip 1\), which nothing has written/,
    );
  });

  it("refuses a read of what only a skippable pass writes, unless the reader is skipped with it", () => {
    const reader = (when?: string) =>
      graphOf(
        { t: image(), out },
        draw("a", ["t color-attachment"], { when: "fx" }),
        draw("b", ["t sampled", "out color-attachment"], { when }),
      );
    expect(() => compile(reader())).toThrow(/only the skippable pass "a" writes.*"when": "fx"/);
    expect(() => compile(reader("other"))).toThrow(/skippable/);
    expect(orderOf(planOf(reader("fx")))).toEqual(["a", "b"]);
  });

  it("loads what has contents and stores what is wanted", () => {
    const plan = planOf(
      graphOf(
        { z: depth(), out },
        draw("a", [["z depth-stencil-attachment", { load: "clear" }]]),
        draw("b", ["z depth-stencil-read", "out color-attachment"]),
        draw("c", ["z depth-stencil-attachment", "out color-attachment"]),
      ),
    );
    const ops = ["a", "b", "c"].map((name) => `${usesOf(plan, name)[0].loadOp} ${usesOf(plan, name)[0].storeOp}`);
    expect(ops).toEqual(["CLEAR STORE", "LOAD NONE", "LOAD DONT_CARE"]);
  });
});

describe("default layouts", () => {
  const defaultOf = (...passes: ReturnType<typeof draw>[]) => {
    const plan = planOf(
      graphOf({ t: image(kept), out }, ...passes, draw("read", ["t sampled", "out color-attachment"])),
    );
    return { layout: plan.resources.t.defaults?.[0].layout, moves: movesOf(plan, "t"), plan };
  };

  it("rests a redrawn map where it is read, and enters from UNDEFINED", () => {
    const { layout, moves, plan } = defaultOf(draw("a", [["t color-attachment", { load: "clear" }]]));
    expect(layout).toBe("SHADER_READ_ONLY_OPTIMAL");
    expect(moves).toEqual(["UNDEFINED>COLOR_ATTACHMENT", "COLOR_ATTACHMENT>SHADER_READ_ONLY"]);
    expect(movesOf({ ...plan, submissions: plan.setup }, "t")).toEqual(["UNDEFINED>SHADER_READ_ONLY"]);
  });

  it("keeps the contents when the redraw may be skipped", () => {
    const { layout, moves } = defaultOf(draw("a", [["t color-attachment", { load: "clear" }]], { when: "stale" }));
    expect(layout).toBe("SHADER_READ_ONLY_OPTIMAL");
    expect(moves[0]).toBe("SHADER_READ_ONLY>COLOR_ATTACHMENT");
  });

  it("rests an accumulation target as an attachment, and a streamed texture as a texture", () => {
    expect(defaultOf(draw("a", ["t color-attachment"])).layout).toBe("COLOR_ATTACHMENT_OPTIMAL");
    expect(defaultOf(transfer("a", ["t copy-dst"])).layout).toBe("SHADER_READ_ONLY_OPTIMAL");
  });

  it("joins neighbouring ranges", () => {
    const layers = [0, 1, 2].map((layer) => draw(`l${layer}`, [["t color-attachment", { layer }]]));
    const plan = planOf(
      graphOf({ t: image({ layers: 3 }), out }, ...layers, draw("read", ["t sampled", "out color-attachment"])),
    );
    expect(movesOf(plan, "t")).toEqual(["UNDEFINED>COLOR_ATTACHMENT", "COLOR_ATTACHMENT>SHADER_READ_ONLY"]);
  });
});

describe("the layout of a use", () => {
  it("is shared by depth that is tested and sampled, and one transition serves all its readers", () => {
    const plan = planOf(
      graphOf(
        { z: depth(), ao: buffer(kept), out },
        draw("prepass", ["z depth-stencil-attachment"]),
        dispatch("occlusion", ["z sampled", "ao storage-write"]),
        draw("shade", ["z depth-stencil-read", "out color-attachment"]),
      ),
    );
    expect(movesOf(plan, "z")).toEqual([
      "UNDEFINED>DEPTH_STENCIL_ATTACHMENT",
      "DEPTH_STENCIL_ATTACHMENT>DEPTH_STENCIL_READ_ONLY",
    ]);
    expect(dependenciesOf(plan)[1].images[0].dstStageMask).toEqual(["EARLY_FRAGMENT_TESTS", "COMPUTE_SHADER"]);
  });

  const stencilled = graphOf(
    { ds: depth({ format: "D24_UNORM_S8_UINT", ...kept }) },
    draw("mark", [
      ["ds sampled", { aspect: "depth" }],
      ["ds depth-stencil-attachment", { aspect: "stencil" }],
    ]),
  );

  it("is each aspect's own with separate layouts, and a combined one without", () => {
    const layouts = (device: string) => usesOf(planOf(stencilled, { device }), "mark").map(({ layout }) => layout);
    expect(layouts("generic")).toEqual(["SHADER_READ_ONLY_OPTIMAL", "STENCIL_ATTACHMENT_OPTIMAL"]);
    expect(new Set(layouts("gcn1"))).toEqual(new Set(["DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL"]));
  });

  it("is GENERAL where joined aspects are drawn on one mip and sampled on another", () => {
    const graph = graphOf(
      { ds: depth({ format: "D24_UNORM_S8_UINT", mips: 3, ...kept }) },
      draw("p", [
        ["ds depth-stencil-attachment", { aspect: "stencil" }],
        ["ds sampled", { aspect: "depth" }],
        ["ds sampled", { mip: 2 }],
      ]),
    );
    expect(usesOf(planOf(graph, { device: "gcn1" }), "p")[2].layout).toBe("GENERAL");
  });

  it("is the feedback loop layout, which a storage use cannot share", () => {
    const loop = (...more: [string, object][]) =>
      graphOf(
        { t: image({ mips: 2, ...kept }) },
        draw("p", ["t color-attachment", ["t sampled", { feedback: true }], ...more]),
      );
    const plan = planOf(loop());
    expect(usesOf(plan, "p")[0].layout).toBe("ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT");
    expect(plan.resources.t.usage).toContain("ATTACHMENT_FEEDBACK_LOOP_EXT");
    const withStorage = loop(["t storage-write", { mip: 1 }]);
    expect(() => compile(withStorage)).toThrow(/uses\[2\] \("storage-write"\)/);
    expect(usesOf(planOf(withStorage, { device: "unified" }), "p")[0].layout).toBe("GENERAL");
  });

  it("ignores a pin on a transient", () => {
    const z = depth({ defaultLayout: "DEPTH_STENCIL_READ_ONLY_OPTIMAL" });
    const plan = planOf(
      graphOf({ z, out }, transfer("a", ["z copy-dst"]), draw("b", ["z sampled", "out color-attachment"])),
    );
    expect(usesOf(plan, "b")[0].layout).toBe("SHADER_READ_ONLY_OPTIMAL");
  });
});

describe("skipped passes", () => {
  it("still show the host a device write when the host write between is skipped", () => {
    const plan = planOf(
      graphOf(
        { b: buffer() },
        transfer("fill", ["b copy-dst"]),
        host("patch", ["b host-write"], { when: "a" }),
        host("edit", ["b host-write", "b host-read"]),
      ),
    );
    expect(dependenciesOf(plan).at(-1)?.memory[0].dstAccessMask).toEqual(["HOST_READ", "HOST_WRITE"]);
  });

  it("do not take ownership of a buffer that the host writes next", () => {
    const plan = planOf(
      graphOf(
        { b: buffer() },
        transfer("fill", ["b copy-dst"], { queue: "transfer", when: "a" }),
        host("write", ["b host-write"]),
        draw("draw", ["b storage-write"]),
        host("read", ["b host-read"]),
      ),
    );
    expect(plan.stats.ownershipTransfers).toBe(2);
  });
});

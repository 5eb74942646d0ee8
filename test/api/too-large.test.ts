// A graph past the emulator's real limits takes seconds to reach them, so here every graph is past them.
import { expect, test, vi } from "vitest";
import { refuseOver } from "../../src/emulator/limits.ts";
import { emit, emulate } from "../../src/index.ts";
import { twoPasses } from "../cli/frames.ts";

vi.mock("../../src/emulator/limits.ts", { spy: true });

test("a graph that is too large to emulate gets its page without a timeline", async () => {
  const button = `<button data-section="timeline">`;
  expect(emit(twoPasses(), "html")).toContain(button);

  const real = await vi.importActual<{ refuseOver: typeof refuseOver }>("../../src/emulator/limits.ts");
  vi.mocked(refuseOver).mockImplementation((what) => real.refuseOver(what, Infinity));
  expect(() => emulate(twoPasses())).toThrow("too large to emulate");
  const page = emit(twoPasses(), "html");
  expect(page).toContain("fill");
  expect(page).not.toContain(button);
});

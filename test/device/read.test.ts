import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROFILES } from "../../src/device/profiles.ts";
import { readDevice } from "../../src/device/read.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { InputError } from "../../src/input/input-error.ts";

test.each(PROFILES)("$name survives being written to a file and read back", (profile) => {
  expect(readDevice(JSON.parse(JSON.stringify(profile)))).toEqual(profile);
});

test("a file changes only what it names, in any spelling", () => {
  const gcn3 = resolveDevice("gcn3");
  const device = readDevice({
    extends: "GCN3",
    name: "mine",
    queues: { compute: null, transfer: { family: 7, capabilities: ["VK_QUEUE_COMPUTE_BIT"] } },
    costs: { splitMicroseconds: 5 },
    hardware: { caches: { l2Clients: ["Shader"] }, compression: { dcc: "SHADER_WRITES" } },
  });
  expect(device).toEqual({
    ...gcn3,
    name: "mine",
    description: "Based on gcn3",
    queues: { ...gcn3.queues, compute: undefined, transfer: { family: 7, capabilities: ["COMPUTE", "TRANSFER"] } },
    costs: { ...gcn3.costs, splitMicroseconds: 5 },
    hardware: {
      ...gcn3.hardware,
      caches: { ...gcn3.hardware.caches, l2Clients: ["shader"] },
      compression: { ...gcn3.hardware.compression, dcc: "shader-writes" },
    },
  });
});

test("without extends, the queues that a file lists are all there is", () => {
  const device = readDevice({ queues: { graphics: { family: 0, capabilities: ["graphics", "compute"] } } });
  expect(Object.keys(device.queues)).toEqual(["graphics"]);
  expect(device).toMatchObject({ name: "custom generic", limits: resolveDevice().limits });
});

test.each([
  [[], "device: expected an object, found a list."],
  [{ version: 2 }, "version: version 2 needs a newer passgraph."],
  [{ extends: "rnda" }, 'extends: "rnda" is not a known device. Did you mean "rdna"?'],
  [{ feature: {} }, 'feature: "feature" is not a known field here. Did you mean "features"?'],
  [JSON.parse('{"costs":{"__proto__":1}}'), 'costs.__proto__: "__proto__" is not a known field here.'],
  [{ features: { maintenance9: 1 } }, "features.maintenance9: expected true or false, found 1."],
  [{ costs: { asyncOverlap: 2 } }, "costs.asyncOverlap: expected a number from 0 to 1, found 2."],
  [{ limits: { imageAlignment: 1000 } }, "limits.imageAlignment: 1000 is not a power of two."],
  [
    { hardware: { pipeline: { waits: "per-stag" } } },
    'hardware.pipeline.waits: "per-stag" is not a known wait point. Did you mean "per-stage"?',
  ],
  [{ extends: "generic", queues: { graphics: null } }, "queues.graphics: missing. Every device needs this queue."],
  [{ queues: { graphics: { family: 0, capabilities: ["GRAPHICS"] } } }, "it needs GRAPHICS and COMPUTE"],
  [
    { extends: "generic", queues: { compute: { family: 0, capabilities: ["COMPUTE"] } } },
    "they need the same capabilities",
  ],
])("refuses %j", (input, message) => {
  expect(() => readDevice(input)).toThrow(InputError);
  expect(() => readDevice(input)).toThrow(message);
});

test("docs/devices.md names every profile and every field", () => {
  const page = readFileSync(new URL("../../docs/devices.md", import.meta.url), "utf8");
  const fieldsOf = (value) =>
    Object.entries(value).flatMap(([key, field]) => (field?.constructor === Object ? fieldsOf(field) : [key]));
  const names = [...PROFILES.map(({ name }) => name), ...fieldsOf(resolveDevice())];
  expect(names.filter((name) => !new RegExp(`[\`.]${name}\``).test(page))).toEqual([]);
});

test("a queue must be able to do what it is named for", () => {
  const queues = { compute: { family: 1, capabilities: ["TRANSFER"] } };
  expect(() => readDevice({ version: 1, name: "odd", extends: "generic", queues })).toThrow(
    "the compute queue needs COMPUTE",
  );
});

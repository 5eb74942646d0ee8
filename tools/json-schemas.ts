import { z } from "zod";
import { deviceSchema } from "../src/device/schema.ts";
import { emitJson } from "../src/emit/json.ts";
import { graphSchema } from "../src/graph/schema.ts";
import { planSchema } from "../src/plan/schema.ts";

/** The text of each file in schemas/. Draft 7 is the newest that every editor reads. */
export function jsonSchemas(): [file: string, text: string][] {
  return Object.entries({ graph: graphSchema, plan: planSchema, device: deviceSchema }).map(([name, schema]) => {
    const { $schema, ...body } = z.toJSONSchema(schema, { target: "draft-7", reused: "ref" });
    return [`schemas/${name}.schema.json`, emitJson({ $schema, title: `passgraph ${name}, version 1`, ...body })];
  });
}

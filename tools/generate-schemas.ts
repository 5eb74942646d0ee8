import { writeFileSync } from "node:fs";
import { jsonSchemas } from "./json-schemas.ts";

for (const [file, text] of jsonSchemas()) writeFileSync(new URL(`../${file}`, import.meta.url), text);

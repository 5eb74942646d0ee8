// Writes src/vulkan/*.generated.ts from the Vulkan registry.
// Usage: npm run generate:vulkan -- path/to/vk.xml
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { XMLParser } from "fast-xml-parser";

type Element = Record<string, string> & { children: (tag: string) => Element[] };

const TEXT = "#text";

function element(raw: unknown): Element {
  const node = (typeof raw === "object" ? raw : { [TEXT]: raw }) as Record<string, unknown>;
  const children = (tag: string): Element[] => [node[tag] ?? []].flat().map(element);
  return { ...node, children } as Element;
}

/** VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT becomes TASK_SHADER_EXT. */
function shortName(name: string): string {
  const prefix =
    /^VK_(PIPELINE_STAGE_2|ACCESS_2|IMAGE_(LAYOUT|USAGE|CREATE|ASPECT|VIEW_TYPE)|BUFFER_(USAGE|CREATE)|FORMAT|QUEUE|DEPENDENCY|ATTACHMENT_(LOAD|STORE)_OP)_/;
  return name.replace(prefix, "").replace(/_BIT(?=_[A-Z]+$|$)/, "");
}

const shortNames = (list: string | undefined): string[] => list?.split(",").map(shortName) ?? [];

const inVulkan = (apis: string | undefined): boolean => apis?.split(",").includes("vulkan") ?? true;

/** Every enumerant of a type: those of the core, and those that versions and extensions add. */
function enumerants(registry: Element, type: string): { item: Element; extension?: string }[] {
  const core = registry.children("enums").filter((group) => group.name === type);
  const additions = [...registry.children("feature"), ...registry.children("extensions")[0].children("extension")]
    .filter((source) => inVulkan(source.api ?? source.supported))
    .flatMap((source) =>
      source
        .children("require")
        .flatMap((block) => block.children("enum"))
        .filter((item) => item.extends === type && inVulkan(item.api))
        .map((item) => ({ item, extension: item.extnumber ?? source.number })),
    );
  return [...core.flatMap((group) => group.children("enum")).map((item) => ({ item })), ...additions];
}

function values(registry: Element, type: string): Record<string, bigint> {
  const table: Record<string, bigint> = {};
  for (const { item, extension } of enumerants(registry, type)) {
    if (item.alias) continue;
    table[shortName(item.name)] = item.bitpos
      ? 1n << BigInt(item.bitpos)
      : BigInt(item.value ?? 1_000_000_000 + (Number(extension) - 1) * 1000 + Number(item.offset));
  }
  return table;
}

function aliases(registry: Element, type: string): Record<string, string> {
  const pairs = enumerants(registry, type).filter(({ item }) => item.alias);
  return Object.fromEntries(pairs.map(({ item }) => [shortName(item.name), shortName(item.alias)]));
}

function literal(table: Record<string, unknown>, suffix = ""): string {
  const show = (value: unknown): string => (typeof value === "bigint" ? `${value}${suffix}` : JSON.stringify(value));
  return `{\n${Object.entries(table)
    .map(([key, value]) => `${JSON.stringify(key)}: ${show(value)},\n`)
    .join("")}}`;
}

function enumsFile(registry: Element): string {
  const table = (name: string, type: string, suffix = ""): string =>
    `/** ${type} */\nexport const ${name} = ${literal(values(registry, type), suffix)} as const;\n`;
  const aliasTable = (name: string, type: string): string =>
    `export const ${name}: Readonly<Record<string, string>> = ${literal(aliases(registry, type))};\n`;
  return [
    table("VK_STAGES", "VkPipelineStageFlagBits2", "n"),
    aliasTable("STAGE_ALIASES", "VkPipelineStageFlagBits2"),
    table("VK_ACCESSES", "VkAccessFlagBits2", "n"),
    aliasTable("ACCESS_ALIASES", "VkAccessFlagBits2"),
    table("VK_LAYOUTS", "VkImageLayout"),
    aliasTable("LAYOUT_ALIASES", "VkImageLayout"),
    table("VK_IMAGE_USAGES", "VkImageUsageFlagBits"),
    table("VK_BUFFER_USAGES", "VkBufferUsageFlagBits"),
    table("VK_IMAGE_CREATE_FLAGS", "VkImageCreateFlagBits"),
    table("VK_ASPECTS", "VkImageAspectFlagBits"),
    table("VK_VIEW_TYPES", "VkImageViewType"),
    table("VK_DEPENDENCY_FLAGS", "VkDependencyFlagBits"),
    table("VK_LOAD_OPS", "VkAttachmentLoadOp"),
    table("VK_STORE_OPS", "VkAttachmentStoreOp"),
  ].join("\n");
}

function syncFile(registry: Element): string {
  const [sync] = registry.children("sync");
  const table = (name: string, comment: string, tag: string, child: string, attribute: string): string => {
    const rows = sync
      .children(tag)
      .flatMap((row) => row.children(child).map((fact) => [shortName(row.name), shortNames(fact[attribute])]));
    return `/** ${comment} */\nexport const ${name}: NameLists = ${literal(Object.fromEntries(rows))};\n`;
  };
  const orders: string[][] = [];
  for (const pipeline of sync.children("syncpipeline")) {
    const stages = pipeline.children("syncpipelinestage");
    const ordered = stages.filter((stage) => stage.order !== "None").map((stage) => shortName(stage[TEXT]));
    orders.push(ordered);
    for (const stage of stages.filter(({ before }) => before)) {
      orders.push([shortName(stage[TEXT]), ...ordered.slice(ordered.indexOf(shortName(stage.before)))]);
    }
  }
  return [
    "type NameLists = Readonly<Record<string, readonly string[] | undefined>>;\n",
    table("STAGE_QUEUES", "Queue capabilities, one of which a stage needs.", "syncstage", "syncsupport", "queues"),
    table("STAGE_EXPANSIONS", "Stages that stand for several.", "syncstage", "syncequivalent", "stage"),
    table("ACCESS_STAGES", "The stages that can make an access.", "syncaccess", "syncsupport", "stage"),
    table("ACCESS_EXPANSIONS", "Accesses that stand for several.", "syncaccess", "syncequivalent", "access"),
    "/** Runs of stages in logical order. */",
    `export const STAGE_ORDERS: readonly (readonly string[])[] = ${JSON.stringify(orders.filter((run) => run.length > 1))};\n`,
  ].join("\n");
}

function formatsFile(registry: Element): string {
  const numbers = values(registry, "VkFormat");
  const rows: Record<string, unknown[]> = {};
  for (const format of registry.children("formats")[0].children("format")) {
    const name = shortName(format.name);
    if (!(name in numbers)) continue;
    const components = format.children("component");
    const [width, height] = (format.blockExtent ?? "1,1").split(",").map(Number);
    const planes = format
      .children("plane")
      .map((plane) => [+plane.widthDivisor, +plane.heightDivisor, shortName(plane.compatible)]);
    const channels = components.map((component) => component.name).join("");
    rows[name] = [Number(numbers[name]), +format.blockSize, width, height, channels, components[0].numericFormat];
    if (format.compressed || format.chroma) rows[name].push(format.compressed ? "compressed" : format.chroma);
    if (planes.length) rows[name].push(planes);
  }
  return [
    "type FormatRow = readonly [value: number, blockBytes: number, blockWidth: number, blockHeight: number,",
    'channels: string, numeric: string, encoding?: "compressed" | "420" | "422" | "444",',
    "planes?: readonly (readonly [widthDivisor: number, heightDivisor: number, compatible: string])[]];\n",
    `export type FormatName = ${Object.keys(rows)
      .map((name) => JSON.stringify(name))
      .join(" | ")};\n`,
    `export const FORMAT_ROWS: Readonly<Record<FormatName, FormatRow>> = ${literal(rows)};\n`,
    `export const FORMAT_ALIASES: Readonly<Record<string, string>> = ${literal(aliases(registry, "VkFormat"))};\n`,
  ].join("\n");
}

const [path] = process.argv.slice(2);
if (!path) {
  console.error("Usage: npm run generate:vulkan -- path/to/vk.xml");
  process.exit(2);
}
const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", parseTagValue: false });
const registry = element(parser.parse(readFileSync(path, "utf8")).registry);
const banner =
  "// Generated by tools/generate-vulkan.ts from vk.xml (The Khronos Group, Apache-2.0 OR MIT). Do not edit.\n\n";
for (const [name, write] of Object.entries({ enums: enumsFile, sync: syncFile, formats: formatsFile })) {
  writeFileSync(new URL(`../src/vulkan/${name}.generated.ts`, import.meta.url), banner + write(registry));
}
execFileSync("npx", ["biome", "format", "--write", "src/vulkan"], { stdio: "inherit" });

// Finds or installs lavapipe, the validation layer and the compilers.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";

/** Older layers are blind to dynamic rendering, and refuse correct ownership transfers. */
const OLDEST_LAYER = [1, 4, 309];
const SUITE = "trixie";
const VULKAN_PACKAGES = ["mesa-vulkan-drivers", "vulkan-validationlayers", "libvulkan-dev"];

/** The host's own Vulkan headers are for compiling against an older version than the root's. */
const HOST_NEEDS = {
  gcc: "/usr/bin/gcc",
  "g++": "/usr/bin/g++",
  make: "/usr/bin/make",
  "glslang-tools": "/usr/bin/glslangValidator",
  "libvulkan-dev": "/usr/include/vulkan/vulkan_core.h",
};

export interface Stack {
  /** "/" when the host's own packages are new enough. */
  readonly root: string;
  readonly driver: string;
  readonly layers: string;
  /** The folder of libvulkan. */
  readonly libraries: string;
  /** What goes before a program, to run it with the root's C library. */
  readonly launcher: readonly string[];
}

function asRoot(...command: string[]): void {
  const [program, ...rest] = process.getuid?.() === 0 ? command : ["sudo", "-n", ...command];
  execFileSync(program, rest, { stdio: ["ignore", "ignore", "inherit"] });
}

function installOnHost(needs: Record<string, string>): void {
  const missing = Object.keys(needs).filter((name) => !existsSync(needs[name]));
  if (missing.length === 0) return;
  console.log(`Installing ${missing.join(", ")}`);
  asRoot("apt-get", "update");
  asRoot("env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "--no-install-recommends", ...missing);
}

function findIn(folder: string, pattern: RegExp): string | undefined {
  const name = existsSync(folder) ? readdirSync(folder).find((entry) => pattern.test(entry)) : undefined;
  return name && join(folder, name);
}

function stackIn(root: string): Stack | undefined {
  const layers = join(root, "usr/share/vulkan/explicit_layer.d");
  const manifest = findIn(layers, /^VkLayer_khronos_validation\.json$/);
  const driver = findIn(join(root, "usr/share/vulkan/icd.d"), /^lvp_icd\.(?!i686)/);
  const libraries = join(root, "usr/lib", execFileSync("gcc", ["-print-multiarch"], { encoding: "utf8" }).trim());
  if (!manifest || !driver || !existsSync(join(root, HOST_NEEDS["libvulkan-dev"]))) return undefined;
  const version: number[] = JSON.parse(readFileSync(manifest, "utf8")).layer.api_version.split(".").map(Number);
  if ((version.map((part, index) => part - OLDEST_LAYER[index]).find(Boolean) ?? 0) < 0) return undefined;
  const launcher = root === "/" ? [] : [findIn(libraries, /^ld-linux/) as string, "--library-path", libraries];
  return { root, driver, layers, libraries, launcher };
}

/** The Debian mirror that apt uses, if there is one. Otherwise debootstrap takes its default. */
function configuredMirror(): string[] {
  const query = ["indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian"];
  const { stdout } = spawnSync("apt-get", query, { encoding: "utf8" });
  return (stdout ?? "")
    .split("\n")
    .filter((uri) => /^(https?|file):/.test(uri))
    .slice(0, 1);
}

function bootstrap(root: string): void {
  if (existsSync(root) && readdirSync(root).length > 0) {
    throw new Error(
      `${root} is not empty, and has no lavapipe and layer ${OLDEST_LAYER.join(".")}. Remove it, or set PASSGRAPH_VULKAN_ROOT.`,
    );
  }
  installOnHost({
    debootstrap: "/usr/sbin/debootstrap",
    "debian-archive-keyring": "/usr/share/doc/debian-archive-keyring",
  });
  console.log(`Installing Debian ${SUITE} with ${VULKAN_PACKAGES.join(", ")} into ${root}`);
  // An interrupted install must not pass for a finished one.
  const partial = `${root}.partial-${process.pid}`;
  mkdirSync(dirname(root), { recursive: true });
  asRoot("debootstrap", "--variant=minbase", `--include=${VULKAN_PACKAGES}`, SUITE, partial, ...configuredMirror());
  asRoot("mv", "-T", partial, root);
}

export function vulkanStack(): Stack {
  installOnHost(HOST_NEEDS);
  const chosen = process.env.PASSGRAPH_VULKAN_ROOT;
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  const root = resolve(chosen || join(cache, "passgraph", "vulkan-root"));
  const found = (chosen ? undefined : stackIn("/")) ?? stackIn(root);
  if (found) return found;
  bootstrap(root);
  const installed = stackIn(root);
  if (!installed) throw new Error(`The install in ${root} has no lavapipe and layer ${OLDEST_LAYER.join(".")}.`);
  return installed;
}

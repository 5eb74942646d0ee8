import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome"];

function findChromium(): string {
  const { PASSGRAPH_CHROMIUM: chosen, PATH = "" } = process.env;
  const onPath = COMMANDS.flatMap((command) => PATH.split(delimiter).map((folder) => join(folder, command)));
  const found = (chosen ? [chosen] : onPath).find((path) => existsSync(path));
  if (found) return found;
  throw new Error(
    chosen
      ? `PASSGRAPH_CHROMIUM is ${chosen}, which does not exist.`
      : "Chromium is not on PATH. Install it (apt-get install chromium), or set PASSGRAPH_CHROMIUM to its executable.",
  );
}

export function launchChromium(): Promise<Browser> {
  // Playwright itself turns off background networking, component updates and sync.
  return chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
}

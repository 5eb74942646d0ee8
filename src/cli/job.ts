import { InputError, type InputKind, type Path, type Warning } from "../input/input-error.ts";
import { Failure } from "./failure.ts";
import { loadDocument, STDIN } from "./input/load.ts";
import { lookalikeAt } from "./input/lookalikes.ts";
import type { Document } from "./input/source.ts";
import type { Io } from "./io.ts";
import type { Place } from "./place.ts";
import type { Terminal } from "./terminal.ts";
import { writeWhole } from "./write-file.ts";

const MOST_WARNINGS = 20;

/** How the command line spells the library's options, where that is not `--name`. */
const OPTION_LABELS: Readonly<Record<string, string>> = { name: "NAME", flags: "--flag" };

/** The files of one run of a command. It knows which document each error leads into. */
export class Job {
  private readonly documents = new Map<InputKind, Document>();
  private readonly inputs = new Set<string>();
  private hasReadStdin = false;

  constructor(
    private readonly io: Io,
    readonly terminal: Terminal,
  ) {}

  /** Notes a file or folder that the result depends on. */
  dependOn(path: string): void {
    this.inputs.add(path);
    this.io.onRead(path);
  }

  async load(kind: InputKind, path: string): Promise<Document> {
    if (path === STDIN && this.hasReadStdin) throw new Failure("only one input can come from standard input.");
    this.hasReadStdin ||= path === STDIN;
    this.terminal.progress(`reading ${path}`);
    const document = await loadDocument(path, this.io.stdin, (file) => this.dependOn(file));
    this.documents.set(kind, document);
    return document;
  }

  /** Undefined when no such document has been loaded. */
  async locate(kind: InputKind, path: Path): Promise<Place | undefined> {
    return this.documents.get(kind)?.locate(path);
  }

  /** To the file, or to stdout when there is none or it is `-`. */
  write(file: string | undefined, text: string): void {
    if (file === undefined || file === STDIN) this.terminal.result(text);
    else this.writeFile(file, text);
  }

  writeFile(file: string, data: string | Uint8Array): void {
    if (file === STDIN) throw new Failure("stdout holds this command's result. Name a file for the other output.");
    writeWhole(file, data, this.inputs);
  }

  async warn(warnings: readonly Warning[]): Promise<void> {
    for (const { code, message, path } of warnings.slice(0, MOST_WARNINGS)) {
      this.terminal.say("warning", `${message} [${code}]`, await this.locate("graph", path));
    }
    const rest = warnings.length - MOST_WARNINGS;
    if (rest > 0) this.terminal.say("note", `and ${rest} more warnings. The JSON output has them all.`);
  }

  /** Shows bad input at its place, and gives the message. Any other error is thrown on. */
  async report(error: unknown): Promise<string> {
    const failure = error instanceof InputError ? await this.trace(error) : error;
    if (!(failure instanceof Failure)) throw error;
    const { message, place } = failure;
    this.terminal.say("error", message, place);
    const lookalike = place && lookalikeAt(place);
    if (lookalike) this.terminal.say("note", lookalike, { file: place.file });
    return message;
  }

  private async trace({ input, path, reason, message }: InputError): Promise<Failure> {
    if (input !== "options") return new Failure(message, await this.locate(input, path));
    if (path[0] === "kernels") return new Failure(message, await this.locate("graph", []));
    return new Failure(`${OPTION_LABELS[path[0]] ?? `--${path[0]}`}: ${reason}`);
  }
}

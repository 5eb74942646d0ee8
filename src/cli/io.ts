/** The process, as a command sees it. Tests give their own. */
export interface Io {
  readonly stdin: () => AsyncIterable<Uint8Array>;
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Hears of each file that the run depends on. */
  readonly onRead: (file: string) => void;
}

export interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
}

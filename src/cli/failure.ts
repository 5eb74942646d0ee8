import type { Place } from "./place.ts";

/** Bad input, found by the command line itself or traced back to its file. It ends the run with exit code 2. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly place?: Place,
  ) {
    super(message);
  }
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "its name is too long",
  ELOOP: "its symbolic links form a loop",
};

/** Says why the system would not read or write a file. */
export function fileFailure(verb: "read" | "write", file: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new Failure(`cannot ${verb} it: ${SYSTEM_CAUSES[code] ?? message}.`, { file });
}

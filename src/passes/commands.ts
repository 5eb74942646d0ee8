// Gathers the barriers that share a tick and a queue into commands.
import { Link, type Links } from "./links.ts";
import { emptyRows, type Groups, NONE, Table } from "./packed.ts";
import { QUEUE_COUNT } from "./queues.ts";

/** In the order of their ticks. */
export class Commands extends Table {
  readonly queue = this.column();
  readonly tick = this.column();
  readonly firstLink = this.column();

  /** By link: the next entry of its command, or NONE. There are never more commands than links. */
  readonly nextLink = this.column();

  add(queue: number, tick: number, firstLink: number): void {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.queue[row] = queue;
    this.tick[row] = tick;
    this.firstLink[row] = firstLink;
  }
}

export function linksOf({ firstLink, nextLink }: Pick<Commands, "firstLink" | "nextLink">, command: number): number[] {
  const links: number[] = [];
  for (let link = firstLink[command]; link !== NONE; link = nextLink[link]) links.push(link);
  return links;
}

export function gatherCommands(links: Links, { rows }: Groups): Commands {
  const commands = new Commands(links.count);
  const lastOnQueue = emptyRows(QUEUE_COUNT);
  for (let position = 0; position < rows.length; position++) {
    const link = rows[position];
    if (links.kind[link] !== Link.MOVE && links.kind[link] !== Link.GLOBAL) continue;
    const last = lastOnQueue[links.queue[link]];
    if (last !== NONE && links.tick[last] === links.tick[link]) commands.nextLink[last] = link;
    else commands.add(links.queue[link], links.tick[link], link);
    commands.nextLink[link] = NONE;
    lastOnQueue[links.queue[link]] = link;
  }
  return commands;
}

/**
 * A map for a fixed set of short words, which are looked up for every use of a graph. A Map would first hash each
 * string of a freshly parsed graph, where the length and one letter already tell most words apart.
 */
export class WordMap<Value> {
  private readonly buckets: { word: string; value: Value }[][] = Array.from({ length: 64 }, () => []);

  constructor(entries: Iterable<readonly [string, Value]> = []) {
    for (const [word, value] of entries) this.add(word, value);
  }

  add(word: string, value: Value): void {
    this.bucketOf(word).push({ word, value });
  }

  get(text: unknown): Value | undefined {
    if (typeof text !== "string" || text === "") return undefined;
    const bucket = this.bucketOf(text);
    for (let index = 0; index < bucket.length; index++) if (bucket[index].word === text) return bucket[index].value;
    return undefined;
  }

  private bucketOf(text: string): { word: string; value: Value }[] {
    return this.buckets[(text.length + 5 * text.charCodeAt(0)) & 63];
  }
}

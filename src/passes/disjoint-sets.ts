import { groupBy } from "../collections/multimap.ts";

/** Union-find over sparse integers. */
export class DisjointSets {
  private readonly parents = new Map<number, number>();

  find(member: number): number {
    let root = member;
    for (
      let parent = this.parents.get(root);
      parent !== undefined && parent !== root;
      parent = this.parents.get(root)
    ) {
      const grandparent = this.parents.get(parent) as number;
      this.parents.set(root, grandparent);
      root = grandparent;
    }
    return root;
  }

  join(a: number, b: number): void {
    const root = this.find(a);
    this.parents.set(root, root).set(this.find(b), root);
  }

  /** The sets of everything that was ever joined. */
  groups(): number[][] {
    return [...groupBy(this.parents.keys(), (member) => this.find(member)).values()];
  }
}

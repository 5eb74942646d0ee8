import { quote } from "../../input/input-error.ts";
import { entryRemoval, remove } from "../../plan/patches.ts";
import type { ResourceBarrier } from "../../plan/types.ts";
import { type Editor, type Site, sitesOf } from "./editor.ts";

/** Goes backwards, so that each path holds until its turn. Gives the entries that stay. */
export function deleteBarriers(editor: Editor): Site[] {
  const sites = sitesOf(editor.plan);
  const gone = new Set<Site>();
  for (const site of sites.toReversed()) {
    if (editor.exhausted) break;
    const { path, entry } = site;
    const patches = entryRemoval(editor.plan.submissions, path);
    // An event that is reset before it is set would take an earlier command with it.
    const last = patches[patches.length - 1].path;
    if (last[1] !== path[1] || last[3] !== path[3]) continue;
    const { resource } = entry as Partial<ResourceBarrier>;
    const what = resource === undefined ? "This memory barrier" : `This barrier of ${quote(resource)}`;
    const message = `${what} can go: the plan is right without it.`;
    if (editor.offer({ code: "needless-barrier", message, ...(resource && { resource }), path, patches }))
      gone.add(site);
  }
  const kept = sites.filter((site) => !gone.has(site));
  return sitesOf(editor.plan).map((site, index) => ({ ...site, origin: kept[index].origin }));
}

/** Gives, for each submission, the places that its remaining waits had. */
export function deleteWaits(editor: Editor): number[][] {
  return editor.plan.submissions.map(({ waits }, index) => {
    const kept: number[] = [];
    for (let position = waits.length - 1; position >= 0; position--) {
      const path = ["submissions", index, "waits", position];
      const message = `This wait for ${quote(waits[position].semaphore)} can go: the plan is right without it.`;
      if (!editor.offer({ code: "needless-wait", message, path, patches: [remove(...path)] })) kept.unshift(position);
    }
    return kept;
  });
}

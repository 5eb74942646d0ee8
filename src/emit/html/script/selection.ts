/** The address's fragment is the selection, so the Back button retraces it and a link can point at a barrier. */
export const selection = {
  async start(): Promise<void> {
    const panel = document.getElementById("note") as HTMLElement;
    const overview = panel.innerHTML;
    const notes = await this.readNotes();
    addEventListener("hashchange", () => this.show(notes.get(location.hash), overview, panel));
    this.show(notes.get(location.hash), overview, panel);
  },

  async readNotes(): Promise<Map<string, string>> {
    const deflated = atob(document.getElementById("notes")?.textContent ?? "");
    const bytes = new Blob([Uint8Array.from(deflated, (char) => char.charCodeAt(0))]).stream();
    return new Map(Object.entries(await new Response(bytes.pipeThrough(new DecompressionStream("deflate"))).json()));
  },

  show(note: string | undefined, overview: string, panel: HTMLElement): void {
    const hadFocus = panel.contains(document.activeElement);
    panel.innerHTML = note ?? overview;
    panel.scrollTop = 0;
    if (hadFocus) panel.focus();
    this.highlight(note === undefined ? undefined : location.hash, panel);
  },

  /** Whatever the note mentions is related. */
  highlight(link: string | undefined, panel: HTMLElement): void {
    const main = document.querySelector("main") as HTMLElement;
    for (const marked of main.querySelectorAll(".selected, .related")) marked.classList.remove("selected", "related");
    const cursor = document.getElementById("cursor") as HTMLElement;
    cursor.hidden = true;
    if (link === undefined) return;

    const mentioned = new Set(Array.from(panel.querySelectorAll("a"), ({ hash }) => hash));
    for (const item of main.querySelectorAll("a:not(.mark)")) {
      const target = item.getAttribute("href") as string;
      if (target === link || mentioned.has(target)) item.classList.add(target === link ? "selected" : "related");
    }
    for (const arrow of main.querySelectorAll(`[data-ends~="${link}"]`)) arrow.classList.add("selected");

    const step = main.querySelector<HTMLElement>(".step.selected");
    const row = main.querySelector(".resource .selected")?.closest<HTMLElement>(".resource");
    if (step) {
      cursor.hidden = false;
      cursor.style.left = step.style.left;
      cursor.style.width = step.style.width;
    }
    // What was clicked in the drawing is in view already, and must not jump away.
    if (main.querySelector(`.section a[href="${link}"]:hover`)) return;
    const place = step ?? row?.querySelector(".mark");
    if (place) this.revealAcross(place, main);
    const readsMemoryMap =
      (document.getElementById("memory") as HTMLElement).getBoundingClientRect().top < innerHeight / 2;
    // The rows follow the scrolling, so they settle a frame later.
    if (row || !readsMemoryMap) requestAnimationFrame(() => this.revealRow(row ? ".selected" : ".related", main));
  },

  /** Scrolls to the first such row, unless one is in view. */
  revealRow(selector: string, main: HTMLElement): void {
    const names = Array.from(main.querySelectorAll(`.resource:not([hidden]) .label ${selector}`));
    const top = (document.getElementById("lanes") as HTMLElement).getBoundingClientRect().bottom;
    const { bottom } = main.getBoundingClientRect();
    const boxes = names.map((name) => (name.closest(".resource") as Element).getBoundingClientRect());
    if (boxes.length === 0 || boxes.some((box) => box.top >= top && box.top + 20 <= bottom)) return;
    main.scrollTop += boxes[0].top - (2 * top + bottom) / 3;
  },

  revealAcross(item: Element, main: HTMLElement): void {
    const start = (main.querySelector(".label") as Element).getBoundingClientRect().right;
    const end = main.getBoundingClientRect().right - 20;
    const { left, right } = item.getBoundingClientRect();
    if (left < start || right > end) main.scrollLeft += left - (start + end) / 2;
  },
};

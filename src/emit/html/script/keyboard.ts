/** Arrow keys walk the steps and the rows, which are far too many to be tab stops. */
export const keyboard = {
  start(): void {
    const search = document.getElementById("search") as HTMLInputElement;
    addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const handled = event.target === search ? this.inSearch(event, search) : this.inPage(event, search);
      if (handled) event.preventDefault();
    });
  },

  inSearch({ key, shiftKey }: KeyboardEvent, search: HTMLInputElement): boolean {
    if (key === "Enter") this.move(this.links(".found"), shiftKey ? -1 : 1);
    else if (key === "Escape" && search.value === "") search.blur();
    return key === "Enter";
  },

  inPage({ key, target }: KeyboardEvent, search: HTMLInputElement): boolean {
    const button = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", "0": "zoom-fit" }[key];
    const across = { ArrowLeft: -1, ArrowRight: 1 }[key];
    // In the panel, up and down scroll.
    const down = (target as Element).closest("aside") ? undefined : { ArrowUp: -1, ArrowDown: 1 }[key];
    if (button) document.getElementById(button)?.click();
    else if (across) this.move(this.steps(), across)?.focus({ preventScroll: true });
    else if (down) this.move(this.links(".resource:not([hidden]) .label a"), down)?.focus({ preventScroll: true });
    else if (key === "o") document.querySelector<HTMLElement>(".label:has(.selected) button")?.click();
    else if (key === "/") search.select();
    else if (key === "Escape") location.hash = "";
    else return false;
    return true;
  },

  links(selector: string): HTMLAnchorElement[] {
    return Array.from(document.querySelectorAll<HTMLAnchorElement>(`main ${selector}`));
  },

  steps(): HTMLAnchorElement[] {
    return this.links(".step").sort((a, b) => Number(a.dataset.order) - Number(b.dataset.order));
  },

  /** Selects the next link. From outside the list, it starts at one that is related to the selection. */
  move(links: HTMLAnchorElement[], direction: number): HTMLAnchorElement | undefined {
    const at = links.findIndex(({ hash }) => hash === location.hash);
    const entry = links.find(({ classList }) => classList.contains("related")) ?? links[0];
    const next = at < 0 ? entry : links.at((at + direction) % links.length);
    if (next) location.hash = next.hash;
    return next;
  },
};

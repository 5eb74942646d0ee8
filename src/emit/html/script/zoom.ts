/** Zoom is the width of a pass's column, in pixels. Everything is placed by percentage, so only the sheet is resized. */
export const zoom = {
  start(): void {
    const { main, sheet, lanes } = this.parts();
    // Hidden until now, so that a long page is not laid out again and again as it is read.
    sheet.classList.add("ready");
    // A long frame starts at a width that can be read, rather than all in view.
    this.set(this.fitting() >= 13 ? this.fitting() : 24, 0);
    document.getElementById("zoom-in")?.addEventListener("click", () => this.set(this.current() * 1.5));
    document.getElementById("zoom-out")?.addEventListener("click", () => this.set(this.current() / 1.5));
    document.getElementById("zoom-fit")?.addEventListener("click", () => this.set(0));
    addEventListener("resize", () => this.set(this.current(), 0));
    main.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.set(this.current() * 1.003 ** -event.deltaY, event.clientX);
      },
      { passive: false },
    );
    // What is scrolled into view must clear the lanes, which stay on top.
    new ResizeObserver(() => {
      main.style.scrollPaddingTop = `${lanes.offsetHeight + 4}px`;
    }).observe(lanes);
  },

  parts(): Record<"main" | "sheet" | "lanes" | "track", HTMLElement> {
    const selectors = ["main", "#sheet", "#lanes", ".queues svg"];
    const [main, sheet, lanes, track] = selectors.map((selector) => document.querySelector(selector) as HTMLElement);
    return { main, sheet, lanes, track };
  },

  columns(): number {
    return Number(this.parts().sheet.dataset.columns);
  },

  current(): number {
    return this.parts().track.getBoundingClientRect().width / this.columns();
  },

  fitting(): number {
    const { main, sheet } = this.parts();
    return this.current() + (main.clientWidth - sheet.getBoundingClientRect().width) / this.columns();
  },

  /** What is at `anchor`, across the window, stays there. By default that is the selection, or else the middle. */
  set(wanted: number, anchor?: number): void {
    const { main, sheet, lanes, track } = this.parts();
    const width = Math.max(this.fitting(), Math.min(wanted, 240));
    const selected = lanes.querySelector(".step.selected")?.getBoundingClientRect().left ?? -1;
    const fixed = anchor ?? (selected > 0 && selected < main.clientWidth ? selected : main.clientWidth / 2);
    const before = track.getBoundingClientRect();
    const scrolled = main.scrollLeft + Math.max(0, fixed - before.left) * (width / this.current() - 1);
    sheet.style.width = `${sheet.getBoundingClientRect().width - before.width + width * this.columns()}px`;
    lanes.dataset.names = width >= Number(lanes.dataset.nameWidth) ? "inside" : width >= 11 ? "above" : "hidden";
    main.scrollLeft = scrolled;
    main.dispatchEvent(new Event("scroll"));
  },
};

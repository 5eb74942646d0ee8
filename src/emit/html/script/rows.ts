/** Which resource rows are shown: those that the search finds, or else those in use in the visible part of the frame. */
export const rows = {
  start(): void {
    const main = document.querySelector("main") as HTMLElement;
    const { search, follow } = this.controls();
    follow.checked = main.scrollWidth > 2 * main.clientWidth;
    follow.addEventListener("change", () => this.filter());
    search.addEventListener("input", () => this.search());
    main.addEventListener("scroll", () => follow.checked && this.filter());
    addEventListener("hashchange", () => this.filter());
    main.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      target.ariaExpanded = String(target.closest(".resource")?.classList.toggle("open"));
    });
    for (const button of document.querySelectorAll<HTMLElement>("[data-section]")) {
      button.addEventListener("click", () => this.jumpTo(button.dataset.section as string));
    }
    this.filter();
  },

  controls(): Record<"search" | "follow", HTMLInputElement> {
    const [search, follow] = ["search", "follow"].map((id) => document.getElementById(id) as HTMLInputElement);
    return { search, follow };
  },

  jumpTo(id: string): void {
    const section = document.getElementById(id) as HTMLDetailsElement;
    section.open = true;
    section.scrollIntoView({ block: "start", inline: "nearest" });
  },

  search(): void {
    const query = this.controls().search.value.trim().toLowerCase();
    let found = 0;
    for (const name of document.querySelectorAll(".step.pass, .whole .label a")) {
      const matches = query !== "" && (name.textContent ?? "").toLowerCase().includes(query);
      if (name.classList.toggle("found", matches)) found++;
    }
    (document.getElementById("found") as HTMLElement).textContent = query && `${found} found`;
    this.filter();
  },

  filter(): void {
    const view = (document.querySelector("#lanes .label") as HTMLElement).getBoundingClientRect().right;
    const viewEnd = (document.querySelector("main") as HTMLElement).getBoundingClientRect().right;
    const frame = (document.querySelector(".queues svg") as Element).getBoundingClientRect();
    const [left, right] = [view, viewEnd].map((edge) => (edge - frame.left) / frame.width);
    const follows = this.controls().follow.checked;
    const searching = document.querySelector(".resource .found") !== null;
    for (const row of document.querySelectorAll<HTMLElement>(".resource")) {
      const name = row.querySelector("a") as HTMLAnchorElement;
      const inView = !follows || (Number(row.dataset.right) > left && Number(row.dataset.left) < right);
      const shown = name.hash === location.hash || (searching ? name.classList.contains("found") : inView);
      if (row.hidden === shown) row.hidden = !shown;
    }
  },
};

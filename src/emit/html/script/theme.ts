/** The page follows the system's colours until the button is pressed. */
export const theme = {
  start(): void {
    document.getElementById("theme")?.addEventListener("click", () => {
      const { style } = document.documentElement;
      const dark = style.colorScheme
        ? style.colorScheme === "dark"
        : matchMedia("(prefers-color-scheme: dark)").matches;
      style.colorScheme = dark ? "light" : "dark";
    });
  },
};

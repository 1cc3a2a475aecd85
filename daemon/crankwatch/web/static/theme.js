// Not a module, so that it runs before the first paint: a white flash ruins night vision.
{
  const root = document.documentElement;
  const KEY = "crankwatch.theme";
  root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "daylight";
  try {
    root.dataset.theme = localStorage.getItem(KEY) ?? root.dataset.theme;
  } catch {
    // Storage is switched off, so the system's choice stands.
  }
  addEventListener("click", ({ target }) => {
    if (target.id !== "theme") return;
    root.dataset.theme = root.dataset.theme === "dark" ? "daylight" : "dark";
    try {
      localStorage.setItem(KEY, root.dataset.theme);
    } catch {
      // The choice then lasts until the page is reloaded.
    }
  });
}

// The theme follows the system's, until the user picks the other one.

const KEY = "meno theme";

/** A browser that blocks storage throws at any touch of it. The choice then lasts for one visit. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function offerThemes(toggle: HTMLElement): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = withStorage((storage) => storage.getItem(KEY));
  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    toggle.ariaPressed = String(isDark());
  };
  toggle.onclick = () => {
    const other = (chosen = isDark() ? "light" : "dark");
    withStorage((storage) => storage.setItem(KEY, other));
    apply();
  };
  system.onchange = apply;
  apply();
}

// What the browser keeps across a reload. The page works without it.

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`crankwatch.${key}`));
  } catch {
    return null;
  }
}

/** Returns whether it was kept. */
export function keep(key, value) {
  try {
    localStorage.setItem(`crankwatch.${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

// Addresses within the page.

export function place(engine, view, survey) {
  return `#${new URLSearchParams({ engine, view, ...(survey == null ? {} : { survey }) })}`;
}

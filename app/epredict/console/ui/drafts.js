// Work in progress, which outlasts a reload and a visit to another page.

/**
 * @param {string} name
 * @returns {any} Null if there is none.
 */
export const draft = (name) => JSON.parse(sessionStorage.getItem(`epredict ${name}`) ?? "null");

/**
 * @param {string} name
 * @param {unknown} value Null drops the draft.
 */
export function keepDraft(name, value) {
  sessionStorage.removeItem(`epredict ${name}`);
  try {
    if (value !== null) sessionStorage.setItem(`epredict ${name}`, JSON.stringify(value));
  } catch {
    // A full store costs only the draft, and must not stop the work.
  }
}

// A predictor's name. A name means its live predictor, so a suggested one is never in use.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { announceChange } from "../ui/action-form.js";
import { field, textInput } from "../ui/fields.js";

const RULE = "Letters, digits, dots, dashes and underscores.";
const LONGEST_PART = 40;
export const NAME_LIMITS = { maxlength: 100, pattern: "[A-Za-z0-9][\\w.\\-]*", title: RULE };

export function nameField(typed) {
  const input = textInput({ ...NAME_LIMITS, value: typed });
  let [isTyped, wanted, suggesting] = [typeof typed === "string", null, null];

  async function fillIn(base) {
    // Without an answer from the service, no name is safer than one that may be taken.
    const name = base && (await unusedName(base).catch(() => ""));
    if (isTyped || base !== wanted) return;
    input.value = name;
    announceChange(input);
  }

  input.addEventListener("input", () => (isTyped = true));
  return {
    node: field("Name", input, `Programs can use it in place of the id. ${RULE}`),
    value: () => input.value || undefined,
    typed: () => (isTyped ? input.value : undefined),
    ready: () => suggesting,
    suggest(fileName, ...others) {
      const stem = fileName.replace(/( \(reading \d+\))?(\.[a-z]\w{1,7}){1,2}$/i, "");
      const [first, ...rest] = [stem, ...others].map(plain);
      const unsaid = rest.filter((part) => !`-${first}`.endsWith(`-${part}`));
      const base = [first, ...unsaid].filter(Boolean).join("-");
      if (base !== wanted) suggesting = fillIn((wanted = base));
    },
  };
}

function plain(text) {
  const unaccented = text.normalize("NFKD").replace(/\p{Mark}/gu, "");
  const words = unaccented.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return words.join("-").slice(0, LONGEST_PART);
}

async function unusedName(base) {
  for (let number = 1; ; number++) {
    const name = number === 1 ? base : `${base}-${number}`;
    if (!(await send(calls.list("predictors", { name, limit: 1 }))).total) return name;
  }
}

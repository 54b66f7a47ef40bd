// Following something that changes on the server.

import { fill } from "../ui/dom.js";
import { problemNotice } from "../ui/notices.js";

/** Runs `check` after each pause until the signal aborts, and shows any failure in `trouble`. */
export async function poll({ signal, milliseconds, trouble }, check) {
  for (;;) {
    await new Promise((resume) => setTimeout(resume, milliseconds));
    if (signal.aborted) return;
    if (document.hidden) continue;
    try {
      await check();
      fill(trouble);
    } catch (problem) {
      if (trouble.textContent !== problem.message) fill(trouble, problemNotice(problem));
      // An outage or a rate limit passes, but a deleted resource or a refused key does not.
      if (problem.status < 500 && problem.status !== 429) return;
    }
  }
}

// Sends a call. A failure becomes an error whose message is fit to show.

import { withControlNames } from "../ui/control-names.js";
import { headersOf, urlOf } from "./calls.js";
import { askForKey, storedKey } from "./key.js";

/** Resolves to the reply's JSON, or to a File for a call with `saveAs`. */
export async function send(call, signal) {
  const reply = await authorisedReply(call, signal);
  if (!reply.ok) throw await problemOf(reply);
  if (call.saveAs) return new File([await reply.blob()], call.saveAs);
  return reply.status === 204 ? null : reply.json();
}

async function authorisedReply(call, signal) {
  for (;;) {
    const key = storedKey();
    const reply = await fetchWith(key, call, signal);
    if (reply.status !== 401) return reply;
    // Another request may have got a new key while this one was under way.
    if (storedKey() === key && !(await askForKey())) return reply;
  }
}

async function fetchWith(key, call, signal) {
  const headers = { ...headersOf(call), ...(key && { Authorization: `Bearer ${key}` }) };
  const body = call.file ?? JSON.stringify(call.json);
  try {
    return await fetch(urlOf(call), { method: call.method, headers, body, signal });
  } catch {
    throw new Error("The service did not answer. Check that it is running, then try again.");
  }
}

async function problemOf(reply) {
  // A proxy in front of the service may answer with a page of its own.
  const problem = await reply.json().catch(() => null);
  const detail = problem?.detail ?? `The service answered with status ${reply.status}.`;
  return Object.assign(new Error(withControlNames(detail)), {
    status: reply.status,
    code: problem?.code,
  });
}

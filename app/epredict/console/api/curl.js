// A call as a command for a POSIX shell.

import { headersOf, urlOf } from "./calls.js";
import { storedKey } from "./key.js";

const KEY_HEADER = '-H "Authorization: Bearer $EPREDICT_KEY"';

function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function curlCommand(call) {
  const sendsBody = call.json || call.file;
  const method = call.method === "GET" || sendsBody ? "" : `-X ${call.method} `;
  const parts = [
    `curl ${method}${quoted(urlOf(call))}`,
    storedKey() && KEY_HEADER,
    ...Object.entries(headersOf(call)).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    call.json && `-d ${quoted(JSON.stringify(call.json))}`,
    call.file && `--data-binary ${quoted(`@${call.file.name}`)}`,
    call.saveAs && `-o ${quoted(call.saveAs)}`,
  ];
  return parts.filter(Boolean).join(" \\\n  ");
}

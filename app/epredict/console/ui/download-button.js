// A button that saves a reply as a file.

import { send } from "../api/client.js";
import { actionForm } from "./action-form.js";
import { save } from "./save.js";

/** @import { Call } from "../api/types.js" */

/**
 * @param {string} text
 * @param {() => Call} call
 */
export const downloadButton = (text, call) =>
  actionForm({
    fields: null,
    before: null,
    submit: text,
    tone: "secondary",
    call,
    run: () => send(call()).then(save),
  });

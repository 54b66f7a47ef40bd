// The service's messages name the API's fields and routes. A reader here sees controls instead.

import { capitalised } from "./format.js";

const CONTROLS = new Map(
  Object.entries({
    audit_rate: "Share to audit",
    dataset_id: "Dataset",
    date_order: "Date order",
    decimal: "Decimal mark",
    encoder: "Encoder",
    encoding: "Encoding",
    entity_column: "Do several rows share a person?",
    epsilon: "Error level",
    false_discovery_rate: "Error that you can bear",
    features: "Columns to learn from",
    folds: "Folds",
    group_by: "Groups by column",
    header: "First row",
    header_rows: "Rows in the header",
    holdout_fraction: "Rows to hold out",
    id_column: "Column with each row's id",
    in_time_order: "Are the rows in time order?",
    label_shares: "Each label's share in real use",
    last_row: "Last line of the table",
    learner: "Learner",
    method: "Method",
    miss_rates: "What must not be missed?",
    name: "Name",
    never_labels: "Which answers may be automatic?",
    outputs: "Your model's columns hold",
    prediction_column: "Column with your model's prediction",
    probability_columns: "Your model's columns",
    probation: "Begin on probation",
    quote: "Quotes",
    rates: "Give each answer its own limit",
    separator: "Separator",
    set_rule: "Rule",
    sheet: "Sheet",
    skip_rows: "Lines to skip",
    standing: "Row by row",
    steps_waiting: "Rows waiting for their labels at once",
    task: "Is the answer a category or a number?",
    time_column: "Are the rows in time order?",
    tolerance: "How close must a number be?",
  }),
);

/** Where a control words a value another way. */
const VALUES = new Map([
  ["header=true", "Column names"],
  ["header=false", "Data"],
  ["date_order=day_first", "Day first"],
  ["date_order=month_first", "Month first"],
  ["decimal=.", "Point"],
  ["decimal=,", "Comma"],
]);

/** @type {[RegExp, string][]} */
const PHRASES = [
  [/GET \/v1\/(datasets|predictors|sessions) lists them/g, "The list of $1 shows those there are"],
  [/POST \/v1\/predictors\/import/g, "“Import a file”, above the list of predictors,"],
  [/GET \/v1\/predictors\/\{id\}\/file/g, "“Export”, on a predictor's page"],
  [/To use one, name it in/g, "To use one, tick it under"],
  [/The learners 'text' and 'auto' read/g, "The learners “Text” and “Best” read"],
  [/ To try a predictor first, set `live` to false\./g, ""],
];

const RETYPING = /([Uu])pload (?:the file|it) with (['"`])type=(.+?):(number|category|date|text)\2/g;

/** @type {(whole: string, initial: string, quote: string, column: string, type: string) => string} */
const retyping = (_, initial, __, column, type) =>
  `${initial === "U" ? "Set" : "set"} the type of ${column === "COLUMN" ? "the column" : `“${column}”`} ` +
  `to “${capitalised(type)}” under “How it was read”`;

/**
 * A field that no control sets keeps its name.
 * @param {string} message
 */
export function withControlNames(message) {
  const named = message.replace(RETYPING, retyping).replace(/`(\w+)(?:=([^`]+))?`/g, (whole, field, value) => {
    const control = CONTROLS.get(field);
    if (!control) return whole;
    const chosen = VALUES.get(`${field}=${value}`) ?? value;
    return chosen ? `“${control}” set to “${chosen}”` : `“${control}”`;
  });
  return PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), named);
}

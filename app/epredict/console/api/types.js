// Short names for the types of the API. No page loads this file.

/** @import { components } from "api-types" */
/** @typedef {components["schemas"]} Schemas */

/** @typedef {Schemas["Dataset"]} Dataset */
/** @typedef {Schemas["Predictor"]} Predictor */
/** @typedef {Schemas["Session"]} Session */
/** @typedef {Schemas["Decisions"]} Decisions */
/** @typedef {Schemas["StepRecord"]} Step */
/** @typedef {Partial<Schemas["SessionPolicy"]>} Policy */
/** @typedef {Partial<Schemas["PredictorRequest"]>} FitSettings */
/** @typedef {Session & {policy: Schemas["SessionPolicy"], automation: Schemas["Automation"]}} DecidingSession */

/** @typedef {{method: string, path: string, query?: unknown, json?: object, key?: string}} Call */
/** @typedef {Error & {status?: number, code?: string}} Problem */

export {};

// Every request that the console makes, as plain data. The same description is sent and shown as
// curl, so the two cannot differ.

const get = (path, query) => ({ method: "GET", path: `v1/${path}`, query });
const post = (path, json) => ({ method: "POST", path: `v1/${path}`, json });

export const calls = {
  list: (kind, query) => get(kind, query),
  read: (kind, id) => get(`${kind}/${id}`),
  remove: (kind, id) => ({ ...get(`${kind}/${id}`), method: "DELETE" }),

  sample: (name) => ({ ...get(`samples/${name}`), saveAs: `${name}.csv` }),
  upload: (file, options) => ({
    ...post("datasets"),
    query: { name: file.name.slice(0, 200), ...options },
    file,
  }),
  original: (id, saveAs) => ({ ...get(`datasets/${id}/file`), saveAs }),
  rows: (id, offset, limit) => get(`datasets/${id}/rows`, { offset, limit }),
  labels: (id, predictorId) => get(`datasets/${id}/labels`, { predictor_id: predictorId }),
  hints: (id) => get(`datasets/${id}/hints`),

  learners: () => get("learners"),
  fit: (settings) => post("predictors", settings),
  predict: (id, body) => post(`predictors/${id}/predict`, body),
  select: (id, body) => post(`predictors/${id}/select`, body),
  predictorFile: (id, saveAs) => ({ ...get(`predictors/${id}/file`), saveAs }),
  importPredictor: (file, name, live = true) => ({
    ...post("predictors/import"),
    query: { ...(name && { name }), ...(!live && { live }) },
    file,
  }),
  evaluate: (id, body) => post(`predictors/${id}/evaluate`, body),
  compare: (id, body) => post(`predictors/${id}/compare`, body),
  promote: (id) => post(`predictors/${id}/promote`),
  nameHistory: (id) => get(`predictors/${id}/history`),

  startSession: (settings) => post("sessions", settings),
  feed: (id, rows, labelled) => post(`sessions/${id}/${labelled ? "observations" : "steps"}`, rows),
  label: (id, labels) => post(`sessions/${id}/labels`, { labels }),
  labelFile: (id, datasetId) => post(`sessions/${id}/labels`, { dataset_id: datasetId }),
  steps: (id, query) => get(`sessions/${id}/steps`, query),
  correct: (id, step, body) => ({
    ...post(`sessions/${id}/steps/${step}/label`, body),
    method: "PUT",
  }),
  erase: (id, step) => ({ ...get(`sessions/${id}/steps/${step}`), method: "DELETE" }),
  queue: (id) => get(`sessions/${id}/queue`, { limit: 1 }),
  claim: (id, reviewer, explain) => post(`sessions/${id}/claims`, { reviewer, explain }),
  review: (id, step, label, reviewer) =>
    post(`sessions/${id}/labels`, { labels: [{ step, label }], reviewer }),
  report: (id, by) => get(`sessions/${id}/report`, { by }),
  events: (id, query) => get(`sessions/${id}/events`, query),
  refit: (id, name) => post(`sessions/${id}/refit`, { name }),
  history: (id, points) => get(`sessions/${id}/history`, { points }),
  sessionDataset: (id, after) => post(`sessions/${id}/dataset`, { after }),
};

export const asCsv = (call, saveAs) => ({ ...call, accept: "text/csv", saveAs });

export function urlOf({ path, query }) {
  const url = new URL(path, document.baseURI);
  for (const [name, values] of Object.entries(query || {})) {
    for (const value of [values].flat()) url.searchParams.append(name, value);
  }
  return url.href;
}

export function headersOf({ json, accept, key }) {
  return {
    ...(json && { "Content-Type": "application/json" }),
    ...(accept && { Accept: accept }),
    ...(key && { "Idempotency-Key": key }),
  };
}

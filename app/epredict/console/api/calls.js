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
  hints: (id) => get(`datasets/${id}/hints`),

  learners: () => get("learners"),
  fit: (settings) => post("predictors", settings),
  predict: (id, body) => post(`predictors/${id}/predict`, body),
  select: (id, body) => post(`predictors/${id}/select`, body),
  predictorFile: (id, saveAs) => ({ ...get(`predictors/${id}/file`), saveAs }),
  importPredictor: (file, name) => ({
    ...post("predictors/import"),
    query: name && { name },
    file,
  }),
  evaluate: (id, body) => post(`predictors/${id}/evaluate`, body),

  startSession: (settings) => post("sessions", settings),
  feed: (id, rows, labelled) => post(`sessions/${id}/${labelled ? "observations" : "steps"}`, rows),
  label: (id, step, label) => post(`sessions/${id}/labels`, { labels: [{ step, label }] }),
  labelFile: (id, datasetId) => post(`sessions/${id}/labels`, { dataset_id: datasetId }),
  steps: (id, offset, limit) => get(`sessions/${id}/steps`, { offset, limit }),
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

export function headersOf({ json, accept }) {
  return { ...(json && { "Content-Type": "application/json" }), ...(accept && { Accept: accept }) };
}

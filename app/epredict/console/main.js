// The console's routes, and the controls in its masthead.

import { forgetKey, storedKey, watchKey } from "./api/key.js";
import { datasetPage } from "./datasets/page.js";
import { datasetList, predictorList, sessionList } from "./lists.js";
import { predictorPage } from "./predictors/page.js";
import { startRouter } from "./router.js";
import { sessionPage } from "./sessions/page.js";
import { startPage } from "./start.js";

const ROUTES = [
  [/^\/?$/, startPage],
  [/^\/datasets$/, datasetList],
  [/^\/datasets\/(?<id>\w+)(?:\/(?<tab>fit))?$/, datasetPage],
  [/^\/predictors$/, predictorList],
  [
    /^\/predictors\/(?<id>\w[\w.-]*)(?:\/(?<tab>decide|predict|sessions))?(?:\/(?<rule>adaptive))?$/,
    predictorPage,
  ],
  [/^\/sessions$/, sessionList],
  [/^\/sessions\/(?<id>\w+)$/, sessionPage],
];

const main = document.querySelector("main");
const forgetButton = document.getElementById("forget-key");

// A link to an anchor would change the route.
document.getElementById("skip").addEventListener("click", () => main.focus());

forgetButton.addEventListener("click", () => {
  forgetKey();
  location.reload();
});
watchKey(() => {
  forgetButton.hidden = !storedKey();
});

// A file dropped beside its target would otherwise replace the console.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());

startRouter(main, ROUTES);

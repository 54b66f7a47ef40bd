// The console's routes, and the controls in its masthead.

import { forgetKey, storedKey, watchKey } from "./api/key.js";
import { datasetPage } from "./datasets/page.js";
import { datasetList, predictorList, sessionList } from "./lists.js";
import { predictorPage } from "./predictors/page.js";
import { reviewPage, reviewStartPage } from "./review/page.js";
import { startRouter } from "./router.js";
import { sessionPage } from "./sessions/page.js";
import { startPage } from "./start.js";

const ROUTES = [
  [/^\/?$/, startPage],
  [/^\/datasets$/, datasetList],
  [/^\/datasets\/(?<id>\w+)(?:\/(?<tab>fit)(?:\/(?<like>\w+))?)?$/, datasetPage],
  [/^\/predictors$/, predictorList],
  [
    /^\/predictors\/(?<id>\w[\w.-]*)(?:\/(?<tab>policy|decide|predict|sessions|versions))?(?:\/(?<rule>adaptive))?$/,
    predictorPage,
  ],
  [/^\/sessions$/, sessionList],
  [/^\/sessions\/(?<id>\w[\w.-]*)(?:\/(?<tab>improve))?$/, sessionPage],
  [/^\/review$/, reviewStartPage],
  [/^\/review\/(?<id>\w[\w.-]*)(?:\/(?<blind>blind))?$/, reviewPage],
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

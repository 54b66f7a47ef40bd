"""MAPIE and crepes behind plain FastAPI routes, beside a route that does nothing."""

from typing import Any

import numpy as np
from crepes import WrapClassifier
from fastapi import FastAPI
from mapie.classification import CrossConformalClassifier
from mapie.regression import CrossConformalRegressor
from pydantic import BaseModel
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from benchmarks.public_data import Encoder, Rows, shuffled

app = FastAPI()
state: dict[str, Any] = {}


class Body(BaseModel):
    rows: Rows


@app.post("/empty")
async def empty() -> dict[str, str]:
    return {}


@app.post("/load")
async def load(body: Body) -> None:
    """Untimed, as epredict's upload is."""
    rows = shuffled(body.rows, 0)
    state["encode"] = Encoder.of(rows)
    state["labels"], y = np.unique([row["label"] for row in rows], return_inverse=True)
    state["data"] = state["encode"](rows), y


@app.post("/cross/fit")
async def fit_mapie() -> None:
    model = CrossConformalClassifier(HistGradientBoostingClassifier(), confidence_level=0.95, cv=5)
    state["cross"] = model.fit_conformalize(*state["data"])


@app.post("/cross/predict")
async def predict_mapie(body: Body) -> dict[str, Any]:
    _, sets = state["cross"].predict_set(state["encode"](body.rows))
    return {"sets": [state["labels"][kept].tolist() for kept in sets[:, :, 0]]}


@app.post("/split/fit")
async def fit_crepes() -> None:
    matrix, y = state["data"]
    cut, model = len(y) // 4, WrapClassifier(HistGradientBoostingClassifier())
    model.fit(matrix[cut:], y[cut:])
    state["split"] = model.calibrate(matrix[:cut], y[:cut])


@app.post("/split/predict")
async def predict_crepes(body: Body) -> dict[str, Any]:
    sets = state["split"].predict_set(state["encode"](body.rows), confidence=0.95, labels=False)
    return {"sets": [state["labels"][kept].tolist() for kept in sets.astype(bool)]}


@app.post("/regression/fit")
async def fit_mapie_regressor() -> None:
    matrix, codes = state["data"]
    model = CrossConformalRegressor(HistGradientBoostingRegressor(), confidence_level=0.95, cv=5)
    state["regression"] = model.fit_conformalize(matrix, state["labels"][codes])


@app.post("/regression/predict")
async def predict_mapie_regressor(body: Body) -> dict[str, Any]:
    values, ends = state["regression"].predict_interval(state["encode"](body.rows))
    return {"values": values.tolist(), "intervals": ends[:, :, 0].tolist()}

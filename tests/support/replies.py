import yaml


def read_yaml(path):
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def refusal(response, status, code=None):
    """The detail of a reply, which must be a problem with this status and code."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert problem["status"] == status and problem["code"] == (code or problem["code"]), problem
    return problem["detail"]


def figures(session):
    """A session without what tells it from its twin."""
    return {key: value for key, value in session.items() if key not in ("id", "created_at")}


def metric(server, name):
    lines = server.client.get("/metrics").text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

# Two API replicas and two fit workers, on PostgreSQL and shared files.
# To keep files in S3, set EPREDICT_FILES_URL=s3://BUCKET/PREFIX and the AWS_* variables.
x-epredict: &epredict
  build:
    context: .
    args:
      EXTRAS: ${EXTRAS:-}
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    EPREDICT_API_KEYS: ${EPREDICT_API_KEYS:?set at least one API key}
    EPREDICT_PREDICT_KEYS: ${EPREDICT_PREDICT_KEYS:-}
    EPREDICT_REVIEW_KEYS: ${EPREDICT_REVIEW_KEYS:-}
    EPREDICT_ENCODERS: ${EPREDICT_ENCODERS:-}
    EPREDICT_WEBHOOK_URL: ${EPREDICT_WEBHOOK_URL:-}
    EPREDICT_WEBHOOK_SECRET: ${EPREDICT_WEBHOOK_SECRET:-}
    EPREDICT_DATABASE_URL: postgresql://epredict@postgres/epredict
    # Apart from the URL, in which characters such as @ and / would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set a password}
    EPREDICT_FILES_URL: ${EPREDICT_FILES_URL:-/data}
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_SESSION_TOKEN:
    AWS_REGION:
    AWS_ENDPOINT_URL:
    AWS_ALLOW_HTTP:
    AWS_READ_TIMEOUT:
  volumes:
    - files:/data

services:
  api:
    <<: *epredict
    command: ["epredict", "serve", "--no-fit-worker"]
    deploy:
      replicas: 2
    # Point a load balancer at these two ports.
    ports:
      - "127.0.0.1:8000-8001:8000"

  worker:
    <<: *epredict
    command: ["epredict", "worker"]
    deploy:
      replicas: 2
    healthcheck:
      disable: true

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: epredict
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set a password}
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "epredict"]
      interval: 2s
      retries: 30
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  files:
  database:

services:
  epredict:
    build:
      context: .
      args:
        EXTRAS: ${EXTRAS:-}
    init: true
    restart: unless-stopped
    stop_grace_period: 40s
    ports:
      - "127.0.0.1:${EPREDICT_PORT:-8000}:8000"
    environment:
      # Safe only because the port is published on loopback. Set keys before you widen that.
      EPREDICT_ALLOW_NO_KEY: "true"
      EPREDICT_API_KEYS: ${EPREDICT_API_KEYS:-}
      EPREDICT_PREDICT_KEYS: ${EPREDICT_PREDICT_KEYS:-}
      EPREDICT_REVIEW_KEYS: ${EPREDICT_REVIEW_KEYS:-}
      EPREDICT_ENCODERS: ${EPREDICT_ENCODERS:-}
      EPREDICT_WEBHOOK_URL: ${EPREDICT_WEBHOOK_URL:-}
      EPREDICT_WEBHOOK_SECRET: ${EPREDICT_WEBHOOK_SECRET:-}
    volumes:
      - data:/data

volumes:
  data:

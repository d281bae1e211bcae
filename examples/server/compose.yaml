# Not run: no Docker engine has started this file.
#   docker compose up -d
#   docker compose cp s3:/data/server-keys .
#   AWS_SHARED_CREDENTIALS_FILE=server-keys aws --endpoint-url http://127.0.0.1:9000 s3 ls
services:
  s3:
    build:
      context: ../..
      dockerfile: examples/server/Dockerfile
    environment:
      S3CLI_SERVE_BUCKETS: uploads
    ports:
      - 127.0.0.1:9000:9000
    volumes:
      - data:/data
    # Longer than limits.drainTimeout.
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  data:

# s3cli serve --config server.yaml
# Relative paths start at this file's folder. docs/server.md lists every setting.
server:
  port: 9000
  address: 127.0.0.1
  region: us-east-1

storage:
  directory: ./data

# No keys are given here, so the server generates a pair and keeps it in ~/.s3cli/server-keys.
# To choose them, set S3CLI_SERVE_ACCESS_KEY and S3CLI_SERVE_SECRET_KEY.
auth:
  enabled: true

buckets:
  - uploads

cors:
  allowedOrigins:
    - http://localhost:5173

limits:
  maxObjectSize: 1GiB
  maxConnections: 1000
  requestTimeout: 2m
  drainTimeout: 25s

multipart:
  expirationDays: 7

logging:
  format: json
  accessLog:
    path: ./logs/access.log
  errorLog:
    path: ./logs/error.log
  rotation:
    maxSize: 50MiB
    maxFiles: 10

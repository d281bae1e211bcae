# Not run: no Docker engine has built this file.
# From the root of the repository:
#   docker build -f examples/server/Dockerfile -t tstest-kit-s3 .
#   docker run -p 127.0.0.1:9000:9000 -v s3-data:/data tstest-kit-s3
FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN node scripts/build.mjs && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json /app/s3cli.js ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN mkdir /data && chown node:node /data
USER node
VOLUME /data
ENV S3CLI_SERVE_ADDRESS=0.0.0.0 \
    S3CLI_SERVE_PORT=9000 \
    S3CLI_SERVE_STORAGE_DIRECTORY=/data \
    S3CLI_SERVE_LOGGING_FORMAT=json
EXPOSE 9000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:9000/_health').then((r) => process.exit(r.ok ? 0 : 1))"]
# Node is started directly, so that SIGTERM reaches it.
ENTRYPOINT ["node", "s3cli.js", "serve", "--keys-file", "/data/server-keys"]

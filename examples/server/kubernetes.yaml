# Not run: no cluster has applied this file. Build the Dockerfile beside it and put your image's name below, then:
#   kubectl create secret generic s3-keys \
#     --from-literal=S3CLI_SERVE_ACCESS_KEY=app --from-literal=S3CLI_SERVE_SECRET_KEY="$(openssl rand -hex 20)"
#   kubectl apply -f kubernetes.yaml
apiVersion: v1
kind: Service
metadata:
  name: s3
spec:
  selector:
    app: s3
  ports:
    - name: s3
      port: 9000
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: s3
spec:
  serviceName: s3
  # Each replica would have data of its own.
  replicas: 1
  selector:
    matchLabels:
      app: s3
  template:
    metadata:
      labels:
        app: s3
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/path: /_metrics
        prometheus.io/port: "9000"
    spec:
      enableServiceLinks: false
      # Longer than limits.drainTimeout.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
      containers:
        - name: s3
          image: tstest-kit-s3
          imagePullPolicy: IfNotPresent
          ports:
            - name: s3
              containerPort: 9000
          envFrom:
            - secretRef:
                name: s3-keys
          env:
            - name: S3CLI_SERVE_METRICS
              value: "true"
            - name: S3CLI_SERVE_BUCKETS
              value: uploads
          # The port opens once an import of older data has ended.
          startupProbe:
            httpGet: { path: /_health/live, port: s3 }
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: { path: /_health/ready, port: s3 }
            periodSeconds: 5
          livenessProbe:
            httpGet: { path: /_health/live, port: s3 }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
          volumeMounts:
            - name: data
              mountPath: /data
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi

server:
  port: "9000"
  domains: [s3.example.test]
storage:
  directory: data
auth:
  enabled: true
  credentials:
    - access_key_id: sample
      secret-access-key: sample-secret
limits:
  maxObjectSize: 5GiB
  requestTimeout: 2m
buckets: [photos]

# One node that keeps 4+2 shards on eight disks. Start it with: s3cli cluster up --config node.yaml
storage:
  directory: ./node
buckets: [photos]
cluster:
  enabled: true
  nodeId: node-1
  erasure:
    dataShards: 4
    parityShards: 2
  drives:
    # Name the folders where your disks are mounted.
    paths: [./disk1, ./disk2, ./disk3, ./disk4, ./disk5, ./disk6, ./disk7, ./disk8]
    sizeBytes: 4 GiB
  heartbeatTimeoutMs: 60s
  healAfterMs: 10m

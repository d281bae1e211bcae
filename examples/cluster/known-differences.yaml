# Where Ceph 16 differs from the storage contract. For: tstest conformance --known known-differences.yaml
stat.metadata-declared: Ceph gives back the metadata name a_b as a-b, so the ceph preset refuses a name with "_"
stat.metadata-names: Ceph gives back the metadata name a_b as a-b, so the ceph preset refuses a name with "_"

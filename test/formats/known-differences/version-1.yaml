keys.dot-segments: the gateway folds ./ and ../ out of paths
read.range-suffix: suffix ranges are not implemented

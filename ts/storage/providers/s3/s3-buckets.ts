import { CreateBucketCommand, DeleteBucketCommand, ListBucketsCommand } from '@aws-sdk/client-s3';
import { compareKeys } from '../../keys.js';
import type { BucketAdmin, BucketInfo } from '../../provider.js';
import { watchAnswers } from './lost-answers.js';
import type { S3Connection } from './s3-connection.js';

export function s3Buckets(s3: S3Connection): BucketAdmin {
  const failTo =
    (action: string, bucket?: string) =>
    (error: unknown): never => {
      throw s3.failure(error, { action, bucket });
    };
  return {
    async list(options = {}) {
      const buckets: BucketInfo[] = [];
      let ContinuationToken: string | undefined;
      do {
        const command = new ListBucketsCommand({ ContinuationToken });
        const output = await s3.client.send(command, s3.sendOptions(options)).catch(failTo('list buckets'));
        for (const { Name = '', CreationDate } of output.Buckets ?? [])
          buckets.push({ name: Name, created: CreationDate });
        ContinuationToken = output.ContinuationToken;
      } while (ContinuationToken);
      s3.knownBuckets?.clear();
      for (const { name } of buckets) s3.knownBuckets?.add(name);
      return buckets.sort((a, b) => compareKeys(a.name, b.name));
    },
    async create(Bucket, options = {}) {
      const command = new CreateBucketCommand({ Bucket });
      const answers = watchAnswers(command);
      await s3.client.send(command, { abortSignal: options.signal }).catch((error: Error) => {
        if (!answers.lost || error.name !== 'BucketAlreadyOwnedByYou') failTo('create a bucket', Bucket)(error);
      });
      s3.knownBuckets?.add(Bucket);
    },
    async remove(Bucket, options = {}) {
      const command = new DeleteBucketCommand({ Bucket });
      const answers = watchAnswers(command);
      await s3.client.send(command, { abortSignal: options.signal }).catch((error: Error) => {
        if (!answers.lost || error.name !== 'NoSuchBucket') failTo('remove a bucket', Bucket)(error);
      });
      s3.knownBuckets?.delete(Bucket);
    },
  };
}

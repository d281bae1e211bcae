// The names that a code block may use without declaring them: what an earlier block made, or the reader's own code.
import type { S3Client } from '@aws-sdk/client-s3';
import type { Bucket as SmartBucketBucket } from 'tstest-kit/bucket';
import type { SmartFs } from 'tstest-kit/fs';
import type { SmartStorage } from 'tstest-kit/server';
import type { ObjectStore, Provider } from 'tstest-kit/storage';
import type { S3cliFixture, S3ServerFixture } from 'tstest-kit/tapbundle_node';

declare global {
  const bucket: SmartBucketBucket;
  const cli: S3cliFixture;
  const client: S3Client;
  const fs: SmartFs;
  const s3: S3ServerFixture;
  const server: SmartStorage;
  const store: ObjectStore;

  const bytes: Buffer;
  const myProvider: Provider;
  const size: number;
  const token: string;
  function buildReport(): { title: string };
  function createProvider(): Provider;
  function handle(keys: string[]): Promise<void>;
  function loadToken(): Promise<string | undefined>;
  function migrate(client: S3Client): Promise<void>;
  function openSession(): { isOpen: boolean };
  function save(store: ObjectStore, options: { onError(error: Error): void }): Promise<void>;
  function saveIndex(store: ObjectStore): Promise<void>;
  function saveToken(token: string | undefined): Promise<void>;
  function uploadBackup(client: S3Client): Promise<void>;
}

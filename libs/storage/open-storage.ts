import { join } from 'node:path';
import type { Config } from '#config';
import { DiskStore } from './disk-store.ts';
import type { ObjectStore } from './object-store.ts';
import { S3Store } from './s3/s3-store.ts';

/** Touches nothing until the store is first used. */
export function openStorage({ s3, dataDir }: Pick<Config, 's3' | 'dataDir'>): ObjectStore {
  return s3 ? new S3Store(s3) : new DiskStore(join(dataDir, 'objects'));
}

import type { Variables } from './variables.ts';

export interface S3Config {
  readonly endpoint: string;
  /** The same store as clients reach it, for presigned requests. */
  readonly publicEndpoint: string;
  /** Whether the bucket is named in the path rather than the host. */
  readonly pathStyle: boolean;
  readonly region: string;
  readonly bucket: string;
  /** Before every key: empty, or ending with a slash. */
  readonly prefix: string;
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
}

const REQUIRED = ['TERRACE_S3_BUCKET', 'TERRACE_S3_ACCESS_KEY_ID', 'TERRACE_S3_SECRET_ACCESS_KEY'] as const;

/** Half a configuration must not fall back to the disk unnoticed. */
export function s3Faults(set: Variables): string[] {
  if (!set.TERRACE_S3_ENDPOINT && !REQUIRED.some((name) => set[name])) return [];
  return REQUIRED.filter((name) => !set[name]).map((name) => `${name}: must be set to use S3`);
}

export function s3Config(set: Variables): S3Config | undefined {
  const { TERRACE_S3_BUCKET: bucket, TERRACE_S3_REGION: region } = set;
  const { TERRACE_S3_ACCESS_KEY_ID: accessKeyId, TERRACE_S3_SECRET_ACCESS_KEY: secretAccessKey } = set;
  if (!bucket || !accessKeyId || !secretAccessKey) return undefined;
  const endpoint = set.TERRACE_S3_ENDPOINT ?? `https://s3.${region}.amazonaws.com`;
  return {
    endpoint,
    publicEndpoint: set.TERRACE_S3_PUBLIC_ENDPOINT ?? endpoint,
    pathStyle: set.TERRACE_S3_PATH_STYLE ?? set.TERRACE_S3_ENDPOINT !== undefined,
    region,
    bucket,
    prefix: set.TERRACE_S3_PREFIX ? `${set.TERRACE_S3_PREFIX.replace(/\/$/, '')}/` : '',
    accessKeyId,
    secretAccessKey,
  };
}

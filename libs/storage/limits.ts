import type { Limit } from '#problem';

const GIB = 1024 ** 3;

/** Past this, a part waits on disk until it is whole. */
export const BUFFERED_BYTES: Limit = {
  name: 'bufferedBytes',
  max: 64 * 1024 ** 2,
  unit: 'bytes of uploads to S3 in the memory of a process',
};

export const STAGED_BYTES = {
  runtime: stagedBytes(4 * GIB, 'in a process'),
  tenant: stagedBytes(GIB, 'for a tenant in a process'),
};

function stagedBytes(max: number, where: string): Limit {
  return { name: 'stagedBytes', max, unit: `bytes of uploads to S3 on disk ${where}`, code: 'overloaded' };
}

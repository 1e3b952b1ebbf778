import { Problem } from '#problem';

/** The cause can name paths, hosts and key ids, so it goes to the log alone. */
export function storageUnavailable(cause: unknown): Problem {
  return new Problem('unavailable', 'The file storage is unreachable or full. Try again shortly.', {
    retryAfterSeconds: 5,
    cause,
  });
}

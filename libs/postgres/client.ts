import { Client } from 'pg';
import { CLOSE_TIMEOUT_MS, CONNECT_TIMEOUT_MS } from './limits.ts';

/**
 * Throws if the URL names a certificate that cannot be read.
 * `onLost` may be called more than once. Without a listener, a client's error would end the process.
 */
export function createClient(url: string, onLost: (error: Error) => void): Client {
  const client = new Client({
    connectionString: url,
    fallback_application_name: 'terrace',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  });
  return client.on('error', onLost);
}

/** Resolves once the socket is closed, whether or not the server answers. */
export async function endClient(client: Client): Promise<void> {
  const timer = setTimeout(() => client.connection.stream.destroy(), CLOSE_TIMEOUT_MS);
  await client.end();
  clearTimeout(timer);
}

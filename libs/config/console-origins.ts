import type { Config } from './config.ts';

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost', '[::1]'];

/** Where the console's pages come from. A server on loopback is reached by any of that address's names. */
export function consoleOrigins({ controlUrl }: Pick<Config, 'controlUrl'>): ReadonlySet<string> {
  const { protocol, hostname, port } = new URL(controlUrl);
  const names = LOOPBACK_NAMES.includes(hostname) ? LOOPBACK_NAMES : [hostname];
  return new Set(names.map((name) => `${protocol}//${name}${port && `:${port}`}`));
}

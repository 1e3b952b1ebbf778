import { readFileSync } from 'node:fs';

/** Stops with a plain message on a Node that would otherwise fail somewhere inside a dependency. */
export function requireSupportedNode() {
  const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const oldest = engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0) return;
  process.stderr.write(`Terrace needs Node ${oldest} or later, and this is ${process.versions.node}.\n`);
  process.exit(1);
}

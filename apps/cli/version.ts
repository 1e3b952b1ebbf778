import { readFileSync } from 'node:fs';

/** `path` is from the root of the package. */
export function packageFile(path: string): URL {
  // From dist/apps/cli.
  return new URL(`../../../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterFile } from './cleanup.ts';

/** A private folder that is removed after the test file. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'terrace-test-'));
  afterFile(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

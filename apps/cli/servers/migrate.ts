import { loadConfig } from '#config';
import { migrateRegistry } from '#control-plane';
import { Host } from '#host';
import { print, type OutputOptions } from '../terminal/output.ts';

export async function runMigrate(options: OutputOptions): Promise<void> {
  const host = new Host(loadConfig(process.env));
  const applied = await migrateRegistry(host).finally(() => host.close());
  print(options, { applied }, [...applied.map((name) => `Applied ${name}`), 'The registry is up to date.'].join('\n'));
}

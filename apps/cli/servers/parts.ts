import { loadConfig } from '#config';
import type { Host } from '#host';
import type { RunningServer } from '#http';
import { print, type OutputOptions } from '../terminal/output.ts';
import { Lifetime } from './lifetime.ts';

export function runControlPlane(options: OutputOptions & { workers: boolean }): Promise<void> {
  return runPart('control-plane', options, async (host) =>
    (await import('#control-plane')).startControlPlane(host, { workers: options.workers }),
  );
}

export function runRuntime(options: OutputOptions): Promise<void> {
  return runPart('runtime', options, async (host) => (await import('#tenant-runtime')).startRuntime(host));
}

export function runWorker(options: OutputOptions): Promise<void> {
  return runPart('worker', options, async (host) => (await import('#control-plane')).startControlWorker(host));
}

function runPart(name: string, options: OutputOptions, start: (host: Host) => Promise<RunningServer>): Promise<void> {
  const lifetime = new Lifetime();
  return lifetime.run(async () => {
    const part = await start(await lifetime.openHost(loadConfig(process.env), name));
    lifetime.onStop(() => part.close());
    const { url } = part;
    print(options, { status: 'ready', part: name, url }, `The ${name} is ready at ${url}`);
  });
}

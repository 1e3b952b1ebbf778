import { loadConfig } from '#config';
import type { Host } from '#host';
import { print, type OutputOptions } from '../terminal/output.ts';
import { Lifetime } from './lifetime.ts';

interface Part {
  readonly url?: string;
  close(): Promise<void>;
}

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

function runPart(name: string, options: OutputOptions, start: (host: Host) => Promise<Part>): Promise<void> {
  const lifetime = new Lifetime();
  return lifetime.run(async () => {
    const part = await start(lifetime.openHost(loadConfig(process.env)));
    lifetime.onStop(() => part.close());
    const { url } = part;
    print(options, { status: 'ready', part: name, url }, `The ${name} is ready${url ? ` at ${url}` : '.'}`);
  });
}

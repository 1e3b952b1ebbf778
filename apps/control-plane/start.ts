import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { nestLogger, withHost, type Host } from '#host';
import { startServer, type RunningServer } from '#http';
import { Registry } from '#registry';
import { routeTable } from './api/endpoint.ts';
import { controlPlaneModule, type ControlPlaneOptions } from './control-plane.module.ts';
import { checkSecret } from './resealing/secret-check.ts';

/** A worker's port has the probes and no other route. */
@Module({})
class ProbesModule {}

export function startControlPlane(host: Host, options?: ControlPlaneOptions): Promise<RunningServer> {
  return withRegistry(host, (registry) =>
    startServer(host, {
      name: 'control-plane',
      module: controlPlaneModule(host, registry, options),
      port: host.config.controlPort,
      uploadTypes: [...new Set(routeTable().flatMap(({ consumes }) => consumes ?? []))],
      readiness: () => whyUnready(registry),
    }),
  );
}

/** The probes are up first and down last: a worker that waits for its queue, or finishes its jobs, is alive. */
export function startControlWorker(host: Host): Promise<RunningServer> {
  return withRegistry(host, async (registry) => {
    let idle: string | undefined = 'The worker has not reached the job queue yet.';
    const probes = await startServer(host, {
      name: 'worker',
      module: ProbesModule,
      port: host.config.workerPort,
      readiness: () => idle ?? whyUnready(registry),
    });
    try {
      const workers = await NestFactory.createApplicationContext(withHost(host, controlPlaneModule(host, registry)), {
        logger: nestLogger(host.logger),
        abortOnError: false,
      });
      idle = undefined;
      const close = (): Promise<void> => {
        idle = 'The worker is shutting down.';
        return workers.close().finally(() => probes.close());
      };
      return { url: probes.url, close };
    } catch (error) {
      await probes.close();
      throw error;
    }
  });
}

/** Does to the registry all that a start would, and gives the names of the migrations that were missing. */
export async function migrateRegistry(host: Host): Promise<readonly string[]> {
  const { missing } = await Registry.compare(host.registry);
  await (await openRegistry(host)).close();
  return missing;
}

function whyUnready(registry: Registry): Promise<string | undefined> {
  return registry.query({ text: 'SELECT' }).then(
    () => undefined,
    () => 'The registry is not answering.',
  );
}

/** Keeps the registry open for as long as what `start` starts. */
async function withRegistry(host: Host, start: (registry: Registry) => Promise<RunningServer>): Promise<RunningServer> {
  const registry = await openRegistry(host);
  try {
    const started = await start(registry);
    let closing: Promise<void> | undefined;
    return { url: started.url, close: () => (closing ??= started.close().finally(() => registry.close())) };
  } catch (error) {
    await registry.close();
    throw error;
  }
}

async function openRegistry(host: Host): Promise<Registry> {
  const registry = await Registry.open(host.config.databaseUrl);
  try {
    await checkSecret(host.vault, registry);
    return registry;
  } catch (error) {
    await registry.close();
    throw error;
  }
}

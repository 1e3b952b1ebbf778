import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ConfigError } from '#config';
import { nestLogger, withHost, type Host } from '#host';
import { startServer, type RunningServer } from '#http';
import { Installation, Registry } from '#registry';
import { IsNull } from 'typeorm';
import { routeTable } from './api/endpoint.ts';
import { controlPlaneModule, type ControlPlaneOptions } from './control-plane.module.ts';

const SECRET_CHECK = 'installation';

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
    await checkSecret(host, registry);
    return registry;
  } catch (error) {
    await registry.close();
    throw error;
  }
}

/** A process with the wrong secret would seal new values that no other can open, so it does not start. */
async function checkSecret({ vault }: Host, { entities }: Registry): Promise<void> {
  await entities.update(Installation, { secretCheck: IsNull() }, { secretCheck: vault.seal('', SECRET_CHECK) });
  const { secretCheck } = await entities.findOneByOrFail(Installation, {});
  try {
    vault.open(secretCheck ?? '', SECRET_CHECK);
  } catch {
    throw new ConfigError(['TERRACE_SECRET: is not the secret that this registry was created with']);
  }
}

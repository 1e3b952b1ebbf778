import { NestFactory } from '@nestjs/core';
import { ConfigError } from '#config';
import { nestLogger, withHost, type Host } from '#host';
import { startServer, type RunningServer } from '#http';
import { Installation, Registry } from '#registry';
import { IsNull } from 'typeorm';
import { controlPlaneModule, type ControlPlaneOptions } from './control-plane.module.ts';

const SECRET_CHECK = 'installation';

export interface RunningWorker {
  close(): Promise<void>;
}

export async function startControlPlane(host: Host, options?: ControlPlaneOptions): Promise<RunningServer> {
  const { started, close } = await withRegistry(host, (registry) =>
    startServer(host, {
      name: 'control-plane',
      module: controlPlaneModule(host, registry, options),
      port: host.config.controlPort,
      readiness: () =>
        registry.query({ text: 'SELECT' }).then(
          () => undefined,
          () => 'The registry is not answering.',
        ),
    }),
  );
  return { url: started.url, close };
}

export async function startControlWorker(host: Host): Promise<RunningWorker> {
  const { close } = await withRegistry(host, (registry) =>
    NestFactory.createApplicationContext(withHost(host, controlPlaneModule(host, registry)), {
      logger: nestLogger(host.logger),
      abortOnError: false,
    }),
  );
  return { close };
}

/** Keeps the registry open for as long as what `start` starts. */
async function withRegistry<Started extends RunningWorker>(
  host: Host,
  start: (registry: Registry) => Promise<Started>,
): Promise<{ started: Started; close: () => Promise<void> }> {
  const registry = await Registry.open(host.config.databaseUrl);
  try {
    await checkSecret(host, registry);
    const started = await start(registry);
    let closing: Promise<void> | undefined;
    return { started, close: () => (closing ??= started.close().finally(() => registry.close())) };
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

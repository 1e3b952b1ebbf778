import type { Host } from '#host';
import { startServer, type RunningServer } from '#http';
import { RuntimeModule } from './runtime.module.ts';
import { TenantCache } from './tenants/tenant-cache.ts';

export { documentBody } from './openapi/document-route.ts';

export function startRuntime(host: Host): Promise<RunningServer> {
  return startServer(host, {
    name: 'runtime',
    module: RuntimeModule,
    port: host.config.runtimePort,
    readiness: (application) => application.get(TenantCache).obstacle,
  });
}

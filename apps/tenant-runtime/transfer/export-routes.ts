import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { datasetName, ExportCursor, Parameters, planExport } from '#query';
import { requireFeature } from '#tiers';
import { EXPORT_FORMAT_NAMES, EXPORT_FORMATS, takeChoice, type ExportFormat } from '#transfer';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { datasetAt } from './dataset-at.ts';
import { concurrentExports, EXPORT_PAUSE, EXPORT_TIME, PLACE_WAIT_MS } from './limits.ts';
import { Outflow } from './outflow.ts';
import { Places } from './places.ts';

const BYTE_ORDER_MARK = '\uFEFF';

@Injectable()
export class ExportRoutes {
  readonly #places: Places;

  constructor(
    private readonly host: Host,
    router: TenantRouter,
  ) {
    this.#places = new Places(concurrentExports(host.config), PLACE_WAIT_MS);
    for (const path of ['/export/:model', '/export/:model/:relation']) {
      router.add({ method: 'GET', path, access: 'policy', handle: (call) => this.#export(call) });
    }
  }

  /** It answers once the first rows are there, so that a failure up to then is an ordinary problem. */
  #export({ tenant, principal, params, query, requestId }: Call): Promise<Answer> {
    const { schema, store } = tenant;
    requireFeature(tenant.tier, 'export');
    const dataset = datasetAt(schema, params);
    const parameters = new Parameters(query);
    const extension = takeChoice(parameters, 'format', EXPORT_FORMAT_NAMES) ?? 'csv';
    const mark = extension === 'csv' && parameters.takeBoolean('bom') ? BYTE_ORDER_MARK : '';
    const plan = planExport({ schema, namespace: store.namespace, principal }, dataset, parameters);

    const format: ExportFormat = EXPORT_FORMATS[extension];
    const name = datasetName(dataset);
    const headers = { 'content-type': format.contentType, 'content-disposition': attachment(`${name}.${extension}`) };
    const outflow = new Outflow({ time: EXPORT_TIME, pause: EXPORT_PAUSE });
    const claimant = { tenantId: tenant.id, isEndUser: principal.kind !== 'service' };

    return new Promise((resolve, reject) => {
      let hasBegun = false;
      const send = async (cursor: ExportCursor): Promise<void> => {
        await outflow.write(mark);
        for await (const chunk of format.write(cursor, name)) {
          hasBegun = true;
          resolve({ status: 200, body: outflow.body, headers });
          await outflow.write(chunk);
        }
      };
      void this.#places
        .hold(claimant, () => ExportCursor.read(store.database, plan, send))
        .then(
          () => outflow.body.end(),
          (err: unknown) => {
            if (!hasBegun) return reject(err);
            this.host.logger.warn({ err, requestId, tenant: tenant.slug }, 'an export broke off');
            return outflow.breakOff(format.brokenEnd);
          },
        );
    });
  }
}

function attachment(file: string): string {
  return /^[\w.]+$/.test(file)
    ? `attachment; filename="${file}"`
    : `attachment; filename*=UTF-8''${encodeURIComponent(file)}`;
}

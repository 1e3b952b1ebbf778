import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { ANONYMOUS, datasetName, ExportCursor, Parameters, planExport, type ExportPlan } from '#query';
import type { Database } from '#sql';
import { requireFeature } from '#tiers';
import { EXPORT_FORMAT_NAMES, EXPORT_FORMATS, takeChoice, type ExportFormat } from '#transfer';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { datasetAt } from './dataset-at.ts';
import { exportLink, followLink } from './export-link.ts';
import { givingWay } from './give-way.ts';
import { concurrentExports, EXPORT_PAUSE, EXPORT_TIME, PLACE_WAIT_MS } from './limits.ts';
import { Outflow } from './outflow.ts';
import { Places } from './places.ts';

interface ExportRequest {
  readonly name: string;
  readonly extension: keyof typeof EXPORT_FORMATS;
  readonly mark: string;
  readonly plan: ExportPlan;
}

const BYTE_ORDER_MARK = '\uFEFF';

@Injectable()
export class ExportRoutes {
  readonly #places: Places;

  constructor(
    private readonly host: Host,
    private readonly router: TenantRouter,
  ) {
    this.#places = new Places(concurrentExports(host.config), PLACE_WAIT_MS);
    for (const path of ['/export/:model', '/export/:model/:relation']) {
      router.add(
        { method: 'GET', path, access: 'policy', handle: async (call) => this.#export(await this.#followed(call)) },
        { method: 'POST', path, access: 'policy', onlyReads: true, handle: (call) => this.#link(call) },
      );
    }
  }

  #link(call: Call): Answer {
    // A browser that follows a link can only show a refusal as a page, so whatever can be refused now, is.
    readExport(call);
    const body = JSON.stringify(exportLink(this.host.vault, this.host.config.runtimeUrl, call));
    return { status: 201, body, headers: { 'cache-control': 'no-store' } };
  }

  /** A call by a link is that of the link's maker. */
  async #followed(call: Call): Promise<Call> {
    const link = followLink(this.host.vault, call);
    if (!link) return call;
    const principal = link.token === undefined ? ANONYMOUS : await this.router.authenticate(call.tenant, link.token);
    return { ...call, ...link, principal };
  }

  /** It answers once the first rows are there, so that a failure up to then is an ordinary problem. */
  #export(call: Call): Promise<Answer> {
    const { tenant, principal, requestId } = call;
    const { name, extension, mark, plan } = readExport(call);
    const format: ExportFormat = EXPORT_FORMATS[extension];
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
      const read = (database: Database, told: AbortSignal): Promise<void> => {
        told.addEventListener('abort', () => outflow.stop(told.reason));
        return ExportCursor.read(database, plan, send);
      };
      void this.#places
        .hold(claimant, () => givingWay(this.host, tenant, read))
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

function readExport({ tenant, principal, params, query }: Call): ExportRequest {
  const { schema, store, tier } = tenant;
  requireFeature(tier, 'export');
  const dataset = datasetAt(schema, params);
  const parameters = new Parameters(query);
  const extension = takeChoice(parameters, 'format', EXPORT_FORMAT_NAMES) ?? 'csv';
  const mark = extension === 'csv' && parameters.takeBoolean('bom') ? BYTE_ORDER_MARK : '';
  const plan = planExport({ schema, namespace: store.namespace, principal }, dataset, parameters);
  return { name: datasetName(dataset), extension, mark, plan };
}

function attachment(file: string): string {
  return /^[\w.]+$/.test(file)
    ? `attachment; filename="${file}"`
    : `attachment; filename*=UTF-8''${encodeURIComponent(file)}`;
}

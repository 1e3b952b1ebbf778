import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { problemDocument, toProblem } from '#http';
import { Problem } from '#problem';
import { datasetName, Growth, importRows, type Principal } from '#query';
import { Scratch, type Spool } from '#storage';
import { currentTraceparent } from '#telemetry';
import { enforceQuota, requireFeature, requireRoom } from '#tiers';
import { formatOfEmpty, openFolder, openSource, previewFile, type FileSource, type FileToImport } from '#transfer';
import { UsageMeter } from '#usage';
import type { Answer, Call } from '../routing/route.ts';
import { Successors } from '../routing/successors.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { TenantCache } from '../tenants/tenant-cache.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { datasetAt } from './dataset-at.ts';
import { restartingAfterDeploys } from './give-way.ts';
import { conflictFields, readImportRequest, reportOf, type ImportRequest } from './import-request.ts';
import { requireImportable } from './importable.ts';
import { concurrentImports, importBytes, PLACE_WAIT_MS, SPOOLED_BYTES } from './limits.ts';
import { Places } from './places.ts';
import { withProgress } from './progress.ts';

/** An import whose file has come. */
interface Job {
  readonly call: Call;
  readonly request: ImportRequest;
  readonly spool: Spool;
  readonly signal: AbortSignal;
  readonly report: (progress: object) => void;
}

type Result = Answer & { readonly body: string };

/** The whole file goes to disk before a connection is taken, so a slow sender holds no transaction and no lock. */
@Injectable()
export class ImportRoutes {
  readonly #scratch = new Scratch(SPOOLED_BYTES);
  readonly #places: Places;

  constructor(
    private readonly host: Host,
    private readonly router: TenantRouter,
    private readonly tenants: TenantCache,
    private readonly successors: Successors,
    private readonly meter: UsageMeter,
  ) {
    this.#places = new Places(concurrentImports(host.config), PLACE_WAIT_MS);
    for (const path of ['/import', '/import/:model', '/import/:model/:relation']) {
      router.add({ method: 'POST', path, access: 'policy', streamsBody: true, handle: (call) => this.#receive(call) });
    }
  }

  async #receive(call: Call): Promise<Answer> {
    const { tenant, principal, params, upload, requestId } = call;
    const { config, logger } = this.host;
    if (!upload) throw new Error('An import streams its body');
    requireFeature(tenant.tier, 'import');
    requireRoom(tenant);
    const dataset = params.model === undefined ? undefined : datasetAt(tenant.schema, params);
    const request = readImportRequest(call.query, dataset);
    requireImportable(tenant, principal, dataset, request.upsert);

    const { signal } = upload;
    // Each file of a zip listens for the end.
    setMaxListeners(0, signal);
    const spool = await this.#scratch.spool(tenant.id, upload.chunks(importBytes(config, principal)), signal);
    let latest: object = { rows: 0, fraction: 0 };
    const job = { call, request, spool, signal, report: (progress: object) => (latest = progress) };
    const claimant = { tenantId: tenant.id, isEndUser: principal.kind !== 'service' };
    const answer = this.#places.hold(claimant, () => this.#run(job));
    if (!request.progress) return answer;

    const explain = (error: unknown): object => {
      const problem = toProblem(error, config);
      if (problem.status === 500) logger.error({ err: error, requestId, tenant: tenant.slug }, problem.code);
      return problemDocument(problem, requestId);
    };
    return withProgress({ answer, progress: () => latest, explain });
  }

  /** The tenant may have changed during the upload, and may again. The router cannot retry once progress has gone out. */
  async #run(job: Job): Promise<Result> {
    const { call, signal } = job;
    let tenant = await this.tenants.get(call.tenant.slug);
    for (let reloads = 0; ; reloads++) {
      if (tenant.id !== call.tenant.id)
        throw new Problem('tenant_not_found', 'The tenant was deleted during the upload.');
      const isSame = tenant === call.tenant || call.token === undefined;
      try {
        return await this.#load(
          job,
          tenant,
          isSame ? call.principal : await this.router.authenticate(tenant, call.token),
        );
      } catch (error) {
        signal.throwIfAborted();
        tenant = await this.successors.after(error, tenant, reloads, false);
      } finally {
        this.router.wrote(tenant);
      }
    }
  }

  async #load(job: Job, tenant: Tenant, principal: Principal): Promise<Result> {
    const { call, request, spool, signal } = job;
    const { schema, store, tier, storageBytes } = tenant;
    const files = await this.#filesOf(job, tenant, principal);
    if (request.preview && files[0]) {
      const preview = await previewFile({ schema, principal, signal }, files[0], request.read);
      return { status: 200, body: JSON.stringify(preview) };
    }
    const size = files.reduce((sum, { bytes }) => sum + bytes.size, 0);
    if (!request.upsert) enforceQuota(tier, 'storageBytes', storageBytes + size, 'The file would not fit.');

    const sources: FileSource[] = [];
    for (const file of files) {
      const format = request.read.format ?? formatOfEmpty(file.file ?? '', file.bytes.size);
      const source = await openSource({ schema, principal, signal }, file, { ...request.read, format });
      sources.push({ ...source, onConflict: conflictFields(request, file.dataset) });
    }

    const { requestId, address, headers } = call;
    const key = headers['idempotency-key'];
    const growth = new Growth();
    const writer = { schema, principal, requestId, address, traceparent: currentTraceparent(), growth };
    const { result, isReplay } = await restartingAfterDeploys(this.host, tenant, signal, (database, ended) =>
      importRows({ database, namespace: store.namespace }, writer, sources, {
        ...request,
        signal: ended,
        once: key === undefined ? undefined : { key: String(key), request: [call.path, call.query, spool.sha256] },
        onProgress: (source, rows) =>
          job.report({ file: source.file, model: datasetName(source.dataset), rows, fraction: source.fraction() }),
      }),
    );
    if (!isReplay && !request.dryRun) this.meter.wrote(tenant.id, Math.max(size, growth.bytes));
    const body = JSON.stringify(reportOf(request, result, sources));
    return { status: 200, body, headers: isReplay ? { 'idempotent-replayed': 'true' } : undefined };
  }

  async #filesOf({ call, request, spool, signal }: Job, tenant: Tenant, principal: Principal): Promise<FileToImport[]> {
    const { id, schema } = tenant;
    if (call.params.model !== undefined) return [{ bytes: spool, dataset: datasetAt(schema, call.params) }];
    const files: FileToImport[] = [];
    const entries = await openFolder(schema, spool);
    for (const { dataset } of entries) requireImportable(tenant, principal, dataset, request.upsert);
    for (const entry of entries) {
      files.push({
        file: entry.file,
        dataset: entry.dataset,
        bytes: await this.#scratch.spool(id, entry.read(), signal),
      });
    }
    return files;
  }
}

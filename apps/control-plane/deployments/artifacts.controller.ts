import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  exportArtifact,
  listArtifacts,
  purgeArtifact,
  purgeOlderThan,
  restoreArtifact,
  type Artifact,
  type Restored,
} from '#migrate';
import { UsageMeter } from '#usage';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Deployer } from './deployer.ts';

const JSON_LINES = 'application/x-ndjson';
/** An export holds a connection, so a caller who stops reading is cut off. */
const EXPORT_TIME_MS = 15 * 60_000;

const artifactId = z.string().regex(/^\d{1,9}-[\da-f]{12}$/);
const byArtifact = z.object({ id: artifactId });

const artifactView = z.object({
  id: z.string(),
  version: z.int(),
  kind: z.enum(['model', 'field', 'values']),
  model: z.string(),
  field: z.string().nullable(),
  rows: z.number(),
  createdAt: timestamp,
});

const purgedView = z.object({ purged: z.array(artifactView) });

const listAll = endpoint({
  method: 'GET',
  path: '/tenants/:slug/artifacts',
  summary: 'List the data that deploys have hidden, newest first',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(artifactView),
});

const exportOne = endpoint({
  method: 'GET',
  path: '/tenants/:slug/artifacts/:id/export',
  summary: 'Download an artifact as JSON Lines',
  access: 'admin',
  params: byArtifact,
  produces: [JSON_LINES],
});

const restoreOne = endpoint({
  method: 'POST',
  path: '/tenants/:slug/artifacts/:id/restore',
  summary: 'Copy an artifact into a model or field of the live schema',
  access: 'admin',
  params: byArtifact,
  body: z.object({ model: z.string().optional(), field: z.string().optional(), overwrite: z.boolean().optional() }),
  output: z.object({ model: z.string(), field: z.string().nullable(), restored: z.number(), skipped: z.number() }),
});

const purgeOne = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/artifacts/:id',
  summary: "Delete an artifact's data for good",
  access: 'admin',
  params: byArtifact,
  output: purgedView,
});

const purgeOld = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/artifacts',
  summary: 'Delete for good the artifacts that are at least this many days old',
  access: 'admin',
  query: z.object({ olderThanDays: z.string().regex(/^\d{1,5}$/, 'must be a whole number of days') }),
  output: purgedView,
});

@Controller()
export class ArtifactsController {
  constructor(
    private readonly deployer: Deployer,
    private readonly stores: TenantStores,
    private readonly meter: UsageMeter,
  ) {}

  @Endpoint(listAll)
  async list(call: Call<typeof listAll>): Promise<Page<Artifact>> {
    const all = await listArtifacts(this.stores.admin(call.tenant));
    const last = readCursor(call, artifactId);
    // The id holds the sort key, so a page can follow an artifact that has been purged since.
    const version = Number.parseInt(last ?? '');
    const rest = last
      ? all.filter((each) => each.version < version || (each.version === version && each.id > last))
      : all;
    return toPage(call, rest, ({ id }) => id, call.query.count ? all.length : undefined);
  }

  @Endpoint(exportOne)
  export({ tenant, params: { id }, signal }: Call<typeof exportOne>): Promise<Reply> {
    // The answer goes out as soon as the artifact is open, and the session lasts until it has all been read.
    return new Promise((resolve, reject) => {
      const sending = this.deployer.withTarget(tenant, async (target) => {
        const lines = await exportArtifact(target, id);
        const body = new PassThrough();
        resolve(Reply.stream(body, JSON_LINES, { 'content-disposition': `attachment; filename="${id}.jsonl"` }));
        await pipeline(lines, body, { signal: AbortSignal.any([signal, AbortSignal.timeout(EXPORT_TIME_MS)]) });
      });
      sending.catch(reject);
    });
  }

  @Endpoint(restoreOne)
  restore({ tenant, params, body }: Call<typeof restoreOne>): Promise<Restored> {
    return this.deployer.withTarget(tenant, (target) => restoreArtifact(target, params.id, body));
  }

  @Endpoint(purgeOne)
  async purge({ tenant, params }: Call<typeof purgeOne>): Promise<{ purged: Artifact[] }> {
    const purged = await this.deployer.withTarget(tenant, (target) => purgeArtifact(target, params.id));
    this.meter.wrote(tenant.id);
    return { purged };
  }

  @Endpoint(purgeOld)
  async purgeOld({ tenant, query }: Call<typeof purgeOld>): Promise<{ purged: Artifact[] }> {
    const purged = await this.deployer.withTarget(tenant, (target) =>
      purgeOlderThan(target, Number(query.olderThanDays)),
    );
    this.meter.wrote(tenant.id);
    return { purged };
  }
}
